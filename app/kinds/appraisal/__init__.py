"""One proposal and its alternatives, from demand to the government's cost."""
