"""brightwind's shear and long-term mean, and windkit's reading of our .tab file."""

import json
import sys

import brightwind
import numpy as np
import pandas as pd
import windkit

paths = np.load(sys.argv[1])
mast = pd.read_csv(str(paths["mast"]), index_col=0, parse_dates=True)
reference = pd.read_csv(str(paths["reference"]), index_col=0, parse_dates=True)

shear = brightwind.Shear.Average(mast[["Spd80mN", "Spd60mN", "Spd40mN"]], [80, 60, 40], min_speed=3)
regression = brightwind.Correl.OrdinaryLeastSquares(
    reference["WS50m_m/s"], mast["Spd80mN"], averaging_prd="1D", coverage_threshold=0.9
)
regression.run(show_params=False)
climate = windkit.read_bwc(str(paths["table"]), crs=4326)

figures = {
    "shear_exponent": shear.alpha,
    "long_term_mean": regression.synthesize().mean().item(),
    "table_mean": windkit.mean_wind_speed(climate).item(),
}
print("\n" + json.dumps(figures))  # on a line of its own, whatever the peers printed
