"""A file for each model that can be asked for by name. `sunvane/models/_registry.py` says how to add one."""
