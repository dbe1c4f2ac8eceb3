"""Day-ahead forecasts from wavelet components: causal ones, and those of the whole series, which hold the future."""

import numpy as np
import pandas as pd
import pywt
from _runs import file_of

from sunvane import ANFISRegressor
from sunvane.models._wavelets import Wavelet
from sunvane.readers import read_table
from sunvane.results import print_table

WAVELET, LAGS = Wavelet("db4", level=2), (1, 2)


def error(series: pd.Series, parts: pd.DataFrame) -> float:
    """Test RMSE on the last 20 %, from the parts' values on the two days before."""
    inputs = pd.concat([parts.shift(lag) for lag in LAGS], axis=1).to_numpy()[WAVELET.warm_up + max(LAGS) :]
    target, cut = series.to_numpy()[-len(inputs) :], -len(series) // 5
    predicted = ANFISRegressor().fit(inputs[:cut], target[:cut]).predict(inputs[cut:])
    return float(np.sqrt(np.mean((predicted - target[cut:]) ** 2)))


def main() -> None:
    names = ("basel", "lugano", "sion", "mannheim")
    records = {name: read_table(file_of(name)).frame["irradiation"].ffill() for name in names}
    records["white noise"] = pd.Series(np.random.default_rng(0).normal(size=3652))
    rows = []
    for name, whole in records.items():
        series = whole.iloc[: len(whole) // 4 * 4]  # the whole-series transform needs a multiple of 2^level
        leaking = pd.DataFrame(np.transpose(pywt.mra(series.to_numpy().copy(), WAVELET.family, WAVELET.level)))
        plain, *others = (error(series, parts) for parts in (series.to_frame(), WAVELET.decompose(series), leaking))
        rows.append([name, plain, *(f"{other:.3f} ({other / plain - 1:+.0%})" for other in others)])
    print_table(
        "Daily irradiation a day ahead, RMSE in kWh/m²/day", ["", "no wavelets", "causal", "whole series"], rows
    )


if __name__ == "__main__":
    main()
