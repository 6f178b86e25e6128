"""The sponsor's specs: reading every kind, and making one of several."""
