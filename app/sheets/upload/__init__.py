"""From a table to a request: which lines fill which fields, with what values, and what checks them."""
