"""The measures of one cash flow."""
