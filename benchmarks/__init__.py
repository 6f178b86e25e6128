"""Run one with `python -m benchmarks.NAME`, on Linux or macOS."""
