name: terrain_regression
