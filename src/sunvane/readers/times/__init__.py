"""From the times as written to the starts of even steps."""
