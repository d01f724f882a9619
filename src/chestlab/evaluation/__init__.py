"""Folds, metrics, intervals and controls."""
