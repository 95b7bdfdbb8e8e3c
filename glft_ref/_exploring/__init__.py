"""Exploring the curves: states, slopes, wells, crossings and pictures of the electron."""
