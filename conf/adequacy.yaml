case: rbts            # rbts, rts79, rbts_mersing, rbts_mersing_106, rbts_kudat or rbts_kudat_106
units:
  path: null          # your own: capacity_mw, mttf_h, mttr_h, and optionally count
load:                 # it and wind also take the keys that `sunvane inspect --help` lists under data
  path: null          # a year or more of hours; in kW unless its header says, or load.units.load=MW
  peak_mw: null       # scale the load to this peak
wind:
  turbines: null      # how many
  weibull_k: null     # hours drawn one by one at the hub...
  weibull_c: null     # m/s
  path: null          # ...or a measured or predicted series, whose calm spells last
  wind_height: null   # m, of the series
  shear: 0.143        # the exponent that lifts the series to the hub
  air_density: 1.225  # kg/m³; or standard, at site.altitude; or weather, from the series
  losses: 0           # a share of the output, as for wakes and wiring
  mttf: null          # h; with mttr, turbines fail
  mttr: null
turbine:              # your own: a file of speed and kW, or the keys of a case's turbine, such as rated_kw
  path: null
  model: null         # null, with no other key, is the 35 kW G-3120
  hub_height: null    # m
site:                 # load and wind are matched on its clock
  latitude: null      # degrees north
  longitude: null     # degrees east; it suggests the clock
  altitude: null      # m
  utc_offset: null    # h
years: null           # null is 200,000, or with a precision up to 20 million
precision: null       # stop when LOLE's 95 % interval is within this share of it
seed: 0
out: null             # null is a dated folder under outputs/
