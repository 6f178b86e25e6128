"""Rules that hold a define against its data."""
