"""The annotated CRF: its annotations, what they say, and which items they point to."""
