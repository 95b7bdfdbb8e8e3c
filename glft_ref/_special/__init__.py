"""Coulomb and free radial functions, with bounds on them."""
