"""The DC output of PVWatts 8 for one rated kW on a fixed open rack, from NREL's own reading of a weather file."""

import json
import sys

import numpy as np
from PySAM import Pvwattsv8

given = np.load(sys.argv[1])
model = Pvwattsv8.default("PVWattsNone")
model.SolarResource.solar_resource_file = str(given["weather_file"])
model.SolarResource.use_wf_albedo = 0
model.SolarResource.albedo = [float(given["albedo"])] * 12
model.SystemDesign.system_capacity = 1
model.SystemDesign.array_type = 0  # a fixed open rack
model.SystemDesign.module_type = 0  # standard
model.SystemDesign.tilt = float(given["tilt"])
model.SystemDesign.azimuth = float(given["azimuth"])
model.SystemDesign.losses = float(given["losses_percent"])
model.SystemDesign.gcr = float(given["ground_coverage_ratio"])
model.execute()
print(json.dumps({"dc_kw": [watts / 1000 for watts in model.Outputs.dc]}))
