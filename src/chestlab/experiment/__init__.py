"""A run, a sweep and the DVC stages."""
