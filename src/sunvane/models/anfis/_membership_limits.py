"""The limits that keep memberships finite. The PyTorch layer and the NumPy predictor share them."""

INPUT_LIMIT = 1e6  # in standardised units. Memberships see no further, so that nothing overflows.
LOG_LIMIT = 10.0  # of a stored logarithm. It keeps every intermediate value finite in float32.
LOG2_DEGREE_LIMIT = 60  # A bell's degree is never under 2⁻⁶⁰.
TAIL_HEIGHT = 1e-12  # Beyond their feet, triangles and trapezoids have low tails, so that the nearest one wins.
