defaults:
  - _self_
  - data: null

# Every command reads files with these keys. null leaves the matter to the file.
data:
  name: null
  path: null          # a file, a folder, a pattern such as 'logger_*.csv', or [a.csv,b.csv]
  station: null       # keep only this station's rows
  columns: {}         # as in data.columns.wind_speed=Spd80mN; null leaves a quantity out
  units: {}           # as in data.units.wind_speed=knots
  keep: []            # headers of your own columns, as in data.keep=[rain,POWER]
  wind_height: null   # m; picks among several heights, or states the one
  date_order: null    # dmy, mdy or ymd
  time_label: null    # start, middle or end: the part of its step that a time names
  timezone: null      # such as Europe/Zurich, for a clock with daylight saving
  row_step: null      # month, day, hour, or minutes such as 1min, for a file without times...
  first_time: null    # ...and the time of its first row, such as 2024-01-01T00:00
  decimal: null       # point or comma
  missing: []         # further numbers or words that stand for no value
  encoding: null      # such as cp1250
  sheet: null         # of a workbook, or all
  repeats: null       # first, last or mean, where a time comes again with other values
  drop: impossible    # impossible drops values out of range; flagged also drops those that the checks doubt
  step: null          # average to month, day, hour, or minutes such as 30min...
  coverage: 0.8       # ...where this share of the step was measured
  fill: null          # linear, spline, newton_forward or newton_backward...
  max_gap: 3          # ...in gaps of up to this many steps; at most 1000000
site:                 # the checks against the sun need it; null takes what the file says
  latitude: null      # degrees north
  longitude: null     # degrees east
  altitude: null      # m
  utc_offset: null    # h, for times written without one
out: null             # null is a dated folder under outputs/
