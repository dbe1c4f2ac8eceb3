"""TEMPORARY: until forecasting/network has its own."""

NETWORK_BASELINES = ("nearest_station", "inverse_distance", "terrain_regression")
