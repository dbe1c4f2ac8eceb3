defaults:
  - _self_
  - data: null

solar: null           # for task=solar: the out folder of train or predict, a run's id, best, or best:EXPERIMENT
wind: null            # the same, for task=wind_speed
power_density: null   # the same, for task=wind_power_density; it sets the Weibull shape
wind_height: null     # m, of the wind, if the records did not say
data:                 # records of whatever is not predicted; alone, they become the weather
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
years: null           # how many to write, up to 200; null is the period of the predictions or the data, once
only_tested: false    # leave out the training rows
seed: 0
out: null             # null is a dated folder under outputs/
