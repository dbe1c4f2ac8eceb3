"""Gradient-boosted trees: scikit-learn grows them, and NumPy alone predicts with them."""
