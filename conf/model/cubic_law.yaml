name: cubic_law
