defaults:
  - _self_
  - data: null
  - case: null        # or case=FILE.yaml; it adds kW and the chance of running short

models: []            # the folders that train wrote, such as [sun,wind]
trust: false          # load a plugged-in regressor from outside scikit-learn
data:                 # the latest measurements; `sunvane inspect --help` lists the keys for reading a file
  name: null
  path: null          # a file, a folder or a pattern; it takes the place of a built-in
  station: null       # keep only this station's rows
nwp:                  # for models that were trained with a weather model; it is read as it was then
  path: null          # a file, a folder or a pattern with the newest runs
  delay: null         # h from a run's start until it can be read; null is the model's
issued: null          # forecast as of this time, such as 2025-06-01T06:00; null is the end of the data
# Without a latitude or longitude, the rows are taken to be from the models' own site.
site:
  latitude: null      # degrees north
  longitude: null     # degrees east
  altitude: null      # m
  utc_offset: null    # h, for times written without one
case: null            # change one value of a case with, say, case.battery.size=20
design: null          # the out folder of size, with its strategy; null takes the size of each component in the case
soc: null             # the battery's state of charge, from 0 to 1; null is halfway from its min_soc to full
load:
  path: null          # a file with a year of load; it takes the place of the load in the case
seed: 0               # for the scenarios behind the chance of running short
out: null             # null is a dated folder under outputs/
