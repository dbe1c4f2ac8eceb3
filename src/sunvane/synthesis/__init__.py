"""Hours from daily and monthly values."""
