"""The frame transformation, the K matrix and the Green's function at one energy and R."""
