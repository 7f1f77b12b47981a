"""All of a government's contracts together."""
