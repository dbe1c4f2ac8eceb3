"""What a user describes: the components, the load, the weather, the prices and the limits."""
