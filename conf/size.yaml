defaults:
  - _self_
  - case: village     # or case=FILE.yaml; change one value with, say, case.pv.capital=900

search: auto          # the method: auto, exhaustive, pso, ga, de, gwo, pso_gwo or ms_gwo
enumerate_up_to: 230000  # design-years that auto tries one by one; 0 always searches
refine: true          # after a named method, step to better neighbours
weather:              # it and load also take the keys that `sunvane inspect --help` lists under data
  name: null          # a typical year: sand_point, greensboro or miami
  path: null          # a file at any step. With neither, the case's weather is used, or else sand_point
  wind_height: null   # m, of the wind speed in the file
load:
  path: null          # a file with a year of load; it takes the place of the load in the case
site:                 # null takes what the case or the weather says
  latitude: null      # degrees north
  longitude: null     # degrees east
  altitude: null      # m
  utc_offset: null    # h, of the local clock
seed: 0               # for the search, synthetic hours and the load's noise
out: null             # null is a dated folder under outputs/
