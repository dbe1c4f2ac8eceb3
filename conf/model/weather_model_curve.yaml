name: weather_model_curve
