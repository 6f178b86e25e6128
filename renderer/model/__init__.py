"""The study and its records, the small languages inside them, and problems. No I/O."""
