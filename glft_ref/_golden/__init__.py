"""Golden values: making, storing and verifying them."""
