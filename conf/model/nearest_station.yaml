name: nearest_station
