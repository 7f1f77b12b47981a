"""A call or a put."""
