"""The financial model of a concession. `model` runs its stages, each of which has a module."""
