defaults:
  - _self_
  - data: null        # with no data: the weather of the case, or else the reference, or else the demo
  - case: village     # or FILE.yaml

format_version: 2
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
reference:            # a long satellite or reanalysis series; it takes the keys of data too
  path: null
fetch:                # download the reference instead; it takes the keys of `sunvane fetch` too
  source: null        # nasa_power or pvgis
load:
  path: null          # a file with a year of load; it takes the place of the load in the case
weather: null         # best, the default, completes the record; predicted sizes on the models' predictions alone
models:               # names to compare, or folders of saved models and networks; models=[...] serves both tasks
  solar: null         # null compares anfis, boosted_trees and ridge where the record needs them; [] trains nothing
  wind_speed: null
train:                # this and the next five take the keys of their commands
  split: {name: blocks}
  rank_instruments: false
complete: {}
export: {}            # without years, every real year is used; predictions repeat to make at least ten
size: {}
cost: {}              # for weather=predicted; it makes its years as export does; null skips it
sensitivity: {factors: [0.8, 1, 1.2]}  # null skips it
seed: 0
out: outputs/study    # steps that are there, and unchanged, do not run again
