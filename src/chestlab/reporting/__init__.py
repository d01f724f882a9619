"""Plots, tables and pages made from results."""
