"""What is to be solved: quantum defects, phase shifts, species and units, all exact."""
