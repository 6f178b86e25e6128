"""Datasets: readers that work in batches, and what can be said of their values."""
