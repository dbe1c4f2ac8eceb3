name: weather_model
