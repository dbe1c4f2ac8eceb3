"""Wind at places without a station, from a network of stations and the terrain."""
