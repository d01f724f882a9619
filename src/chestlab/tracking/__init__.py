"""Runs, artifacts and the registry, in MLflow."""
