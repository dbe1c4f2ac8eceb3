name: wind_direction
