"""The older methods, for comparison: the Fermi-Omont pseudopotential in double precision."""
