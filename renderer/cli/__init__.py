"""The command line. `arguments` declares the flags, and `handlers` prints each command's result."""
