"""The contract of each kind of component, as checks that a user can run on their own class."""
