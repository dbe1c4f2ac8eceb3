defaults:
  - _self_
  - data: null
  - case: village     # or case=FILE.yaml

solar: null           # for task=solar: the out folder of train, a run's id, best, or best:EXPERIMENT
wind: null            # the same, for task=wind_speed
power_density: null   # the same, for task=wind_power_density; it sets the Weibull shape
wind_height: null     # m, of the wind, if the records did not say
data:                 # records of what is not predicted, such as temp_air
  name: null
  path: null
  station: null       # also picks one station's predictions
site:                 # null takes what the predictions say
  latitude: null      # degrees north
  longitude: null     # degrees east
  altitude: null      # m
  utc_offset: null    # h
residuals: true       # put the model's errors on unseen rows back...
block_days: 7         # ...in blocks this long
years: null           # how many to size both designs on; null is the test period, once
load:
  path: null          # a file with a year of load; it takes the place of the load in the case
search: auto          # as for size
seed: 0
out: null             # null is a dated folder under outputs/
