"""brightwind's shear and long-term mean, and windkit's reading of our .tab file."""

import json
import sys

import brightwind
import numpy as np
import pandas as pd
import windkit

given = np.load(sys.argv[1])
mast, reference = (pd.read_csv(str(given[name]), index_col=0, parse_dates=True) for name in ("mast", "reference"))
shear = brightwind.Shear.Average(mast[["Spd80mN", "Spd60mN", "Spd40mN"]], [80, 60, 40], min_speed=3)
line = brightwind.Correl.OrdinaryLeastSquares(
    reference["WS50m_m/s"], mast["Spd80mN"], averaging_prd="1D", coverage_threshold=0.9
)
line.run(show_params=False)
climate = windkit.read_bwc(str(given["table"]), crs=4326)
found = [shear.alpha, line.synthesize().mean().item(), windkit.mean_wind_speed(climate).item()]
print("\n" + json.dumps({"figures": found}))
