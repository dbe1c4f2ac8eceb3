"""From a case, its weather and its load to the hourly series that dispatch reads."""
