"""Which column holds which quantity, in which unit."""
