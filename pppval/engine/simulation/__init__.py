"""Simulation under its released names. Only `portfolio` needs a file: the rest are made on import."""
