# Keep every feature
name: none
