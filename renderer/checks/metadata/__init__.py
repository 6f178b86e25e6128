"""The rules that need only the define, in one module for each subject."""
