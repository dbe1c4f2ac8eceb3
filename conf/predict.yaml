defaults:
  - _self_
  - data: null

model: null           # the folder that train wrote, or a MATLAB .fis file
fis:                  # for model=FILE.fis; null takes the names in the file
  inputs: null        # such as [temp_max,sunshine]
  output: null        # irradiation, ghi, clearness, wind_speed, wind_power_density or pattern_factor
  horizon: 0
trust: false          # load a plugged-in regressor from outside scikit-learn
data:                 # `sunvane inspect --help` lists the keys for reading a file
  name: null
  path: null          # a file, a folder or a pattern; it takes the place of a built-in
  station: null       # keep only this station's rows
nwp:                  # for a model that reads a weather model; other keys are as in its training, unless given
  path: null
  delay: null         # h from a run's issue until it is published
# Without a latitude or longitude, the rows are taken to be from the model's own site.
site:
  latitude: null      # degrees north; the solar task needs it
  longitude: null     # degrees east; the solar task needs it for steps under a day
  altitude: null      # m
  utc_offset: null    # h, for times written without one
height: 10            # for a network: m above the ground, at site.latitude and site.longitude
roughness: null       # its roughness length in m; null takes the land cover's
shear: null           # the power law's exponent; null is from roughness, or else 1/7
device: auto          # auto, cpu, cuda, cuda:N or mps
out: null             # null is a dated folder under outputs/
