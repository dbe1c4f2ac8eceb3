"""A weather model's runs from Open-Meteo: the coming forecast, or the archive of earlier runs."""
