name: wind_power
