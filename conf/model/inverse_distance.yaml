name: inverse_distance
