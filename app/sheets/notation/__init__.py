"""Numbers, periods and units as people write them."""
