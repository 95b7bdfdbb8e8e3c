"""All roots in a window of ν at one R."""
