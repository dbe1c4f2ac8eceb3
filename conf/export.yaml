defaults:
  - _self_
  - data: null

solar: null           # the out folder of train or predict, for task=solar
wind: null            # the same, for task=wind_speed
wind_height: null     # m, of the predicted wind; known for the built-in data
data:                 # records to take temp_air from
  name: null
  path: null
  station: null       # also picks one station's predictions
site:                 # null takes what the predictions say
  latitude: null      # degrees north
  longitude: null     # degrees east
  altitude: null      # m
  utc_offset: null    # h
seed: 0               # for hours of wind made from daily or monthly means
out: null             # null is a dated folder under outputs/
