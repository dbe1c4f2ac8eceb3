# A typical year, hourly: Greensboro, North Carolina.
name: greensboro
