name: wind_power_density
