name: wind_speed
