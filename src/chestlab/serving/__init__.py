"""The screening server and its page."""
