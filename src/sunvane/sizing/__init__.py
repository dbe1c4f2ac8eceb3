"""Hourly simulation, costs and search of off-grid systems. The commands `simulate` and `size` are its interface."""
