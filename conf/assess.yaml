defaults:
  - _self_
  - data: null

data:                 # `sunvane inspect --help` lists the keys for reading a file
  name: null
  path: null          # records, or the predictions.csv of predict
  station: null
  wind_height: null   # m, if the file does not say
site:
  latitude: null      # degrees north, for the clearness index
  longitude: null     # degrees east; it suggests the clock
  altitude: null      # m, for air density where the file has no pressure
  utc_offset: null    # h; the clock of the hours, days and months
heights: [10, 30, 50] # m, beside the measured one
shear:                # with neither exponent nor roughness, it is fitted from several heights, or is 1/7
  law: power          # power or log
  exponent: null
  roughness: null     # m
  min_speed: 3        # m/s; slower rows are left out of the fit
air_density: weather  # moist air's, from the file; or standard, at site.altitude; or kg/m³
calm: 0               # m/s; speeds up to this are calms
sectors: 12
seasons: {}           # such as {monsoon: [11,12,1,2], dry: [5,6,7,8]}; none gives the four quarters
reference:            # a long record to correct by; it takes the keys of data too
  path: null
  method: linear      # linear or variance_ratio
  period: day         # hour, day or month, over which both are averaged...
  coverage: 0.9       # ...where this share was measured
turbines: null        # names from the catalogue; null is all, or none beside your own
turbine:              # your own: a file of speed and kW, or the keys of a case's turbine, such as rated_kw
  path: null
  model: null
  hub_height: null    # m, for all turbines; null is each one's own, or 30
losses: 0.1           # downtime, wiring and the like
uncertainty:          # standard deviations, for P90
  measurement: 0.03   # of the speed
  yearly: 0.06        # of one year's mean speed
  shear: 0.05         # of the exponent
  power_curve: 0.05   # of the energy
out: null             # null is a dated folder under outputs/
