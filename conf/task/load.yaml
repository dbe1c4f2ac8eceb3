name: load
