"""The baselines by name: what each needs at one station, and those of a network."""

NEEDS = {
    "climatology": "nothing",
    "ridge": "nothing",
    "boosted_trees": "nothing",
    "persistence": "horizon=1 or more, since an estimate never reads the target's history",
    "cubic_law": "task=wind_power_density and horizon=0",
    "angstrom_prescott": "task=solar, horizon=0, site.latitude and a sunshine column",
    "hargreaves_samani": "task=solar, horizon=0, site.latitude, temp_min and temp_max",
}
NETWORK_BASELINES = ("nearest_station", "inverse_distance", "terrain_regression")
