"""A site's wind resource, from measured or predicted records."""
