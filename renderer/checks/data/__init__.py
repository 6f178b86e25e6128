"""The rules that compare a define with its datasets. `runner` reads the data and calls them."""
