# A typical year, hourly: Miami, Florida.
name: miami
