"""The search for the cheapest design, and the alternatives that it meets on the way."""
