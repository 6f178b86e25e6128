"""Rules for a define and its data, the differences between two, and reports of both."""
