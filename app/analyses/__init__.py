"""Analyses that are written once, over any kind."""
