"""TEMPORARY: import these from sunvane.workflows.network."""

from sunvane.workflows.network import predict_at_place, train_network

__all__ = ["predict_at_place", "train_network"]
