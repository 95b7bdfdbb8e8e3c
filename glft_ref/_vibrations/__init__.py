"""The motion of the nuclei: vibrational levels, and fits to measured ones."""
