defaults:
  - _self_
  - data: null

data:                 # `sunvane inspect --help` lists the keys for reading a file
  name: null
  path: null
  station: null
  wind_height: null   # m
site:                 # null takes what the data say
  latitude: null      # degrees north
  longitude: null     # degrees east
  altitude: null      # m
  utc_offset: null    # h
reference:            # a long satellite or reanalysis series; it takes the keys of data too
  path: null
fetch:                # download the reference instead; it takes the keys of `sunvane fetch` too
  source: null        # nasa_power or pvgis
models:               # names to compare, or folders of saved models and networks; models=[...] serves both tasks
  solar: null         # null compares anfis, boosted_trees and ridge; [] trains nothing
  wind_speed: null
routes:               # to try, in order; null lets validation rank them
  solar: null         # of models, saved_model, reference, sunshine and temperature
  wind_speed: null    # of models, saved_model and reference
adaptation: auto      # of the reference: ratio, learned or none; auto learns where the overlap has nine months
coastal: false        # for FAO-56's formula from the temperature range
trust_flagged: false  # learn even from measurements that the checks doubt
seed: 0
out: null             # null is a dated folder under outputs/
