"""Checks against the paper and against other methods, and the benchmark."""
