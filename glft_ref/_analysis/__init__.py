"""What is built on roots: curves, crossings, convergence, vibrations and comparisons."""
