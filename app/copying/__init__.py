"""Building on a stored case: `{"case": ID, "changes": {…}}` in place of a request, or of a part of one."""
