"""The types of a request's fields, and how a request is read and checked."""
