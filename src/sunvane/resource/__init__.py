"""The physics of sun and wind, as plain functions."""
