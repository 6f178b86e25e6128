"""The six tables: their columns, and reading and writing them."""
