"""Betas by least squares."""
