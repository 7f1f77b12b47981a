"""Option values, in closed form, on lattices and by simulation."""
