"""The project model under its released names. Only `model` needs a file: the rest are made on import."""
