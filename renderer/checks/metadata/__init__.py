"""Rules that need no data, by subject."""
