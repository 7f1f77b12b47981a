"""The financial model: funding, debt, tax, cover ratios and capital structure."""
