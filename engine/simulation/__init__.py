"""Distributions, sampling, demand paths and mergeable summaries."""
