"""A guarantee under demand risk."""
