"""Many values of R: grids, workers, checkpoints, and the curves on a fixed grid."""
