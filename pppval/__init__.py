"""Valuation of public-private partnerships. The interface is HTTP and the `pppval` command."""

# Also the engine version: raise it with any change that can alter a result or a chunk's format.
__version__ = "1.1.0"
__all__ = ["__version__"]
