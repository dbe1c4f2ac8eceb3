defaults:
  - _self_
  - data: null        # with no data, the weather of the case, or else sand_point
  - case: village     # or FILE.yaml

format_version: 1
study: null           # a file with any of these keys; `sunvane study FILE` is the same
name: null            # the report's title
data:                 # `sunvane inspect --help` lists the keys for reading a file
  name: null
  path: null          # it takes the place of the built-in
  station: null
  wind_height: null   # m
site:                 # null takes what the case or the data say
  latitude: null      # degrees north
  longitude: null     # degrees east
  altitude: null      # m
  utc_offset: null    # h
load:
  path: null          # a file with a year of load; it takes the place of the load in the case
models:               # to compare; the lowest validation error is picked, and [] takes the records as they are
  solar: [anfis, boosted_trees]
  wind_speed: [anfis, boosted_trees]
train:                # this and the next four take the keys of their commands
  split: {name: blocks}
  rank_instruments: false
export: {}            # without years, every real year is used, and they repeat to make at least ten
size: {}
cost: {}              # it makes its years as export does; null skips it
sensitivity: {factors: [0.8, 1, 1.2]}  # null skips it
seed: 0
out: outputs/study    # steps that are there, and unchanged, do not run again
