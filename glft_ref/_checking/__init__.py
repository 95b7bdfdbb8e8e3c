"""Checking other codes: comparing tables, the error of a truncation, and the K matrix."""
