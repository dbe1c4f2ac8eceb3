# A typical year, hourly: Sand Point, Alaska.
name: sand_point
