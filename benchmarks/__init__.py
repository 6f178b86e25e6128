"""Run one with `python -m benchmarks.NAME`, on Linux or macOS.

They use CDISC's sample study if RENDER_DEFINE_CORPUS is set, and our own small sample if not.
"""
