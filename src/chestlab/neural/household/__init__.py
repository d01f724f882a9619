"""Simulated sounds of a home or an office, which cough_net learns to pass over."""
