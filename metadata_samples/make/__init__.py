"""Makes the data and documents of the sample studies: `python -m metadata_samples.make`."""
