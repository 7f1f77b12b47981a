"""Checks a finished reading against the rest of its file. They warn, and leave the series as they were read."""
