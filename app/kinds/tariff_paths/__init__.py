"""A concession under tariff and volume risk."""
