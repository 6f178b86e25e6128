"""The annotated CRF. Start with `matching`, which finds the pages of each item."""
