"""A wavelet decomposition that never looks ahead.

`pywt.swt` and `pywt.mra` centre their filters, so each value holds some of the future. Here the smooths come from the
one-sided MODWT pyramid, and each detail is the difference of two smooths, so that the components add up to the series.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pywt

from sunvane._errors import SunvaneError

_HIGHEST_LEVEL = 10


@dataclass
class Wavelet:
    """`family` is any discrete wavelet of PyWavelets. `per_component` fits a model to each part of the target."""

    family: str = "haar"
    level: int = 2
    per_component: bool = False

    def __post_init__(self) -> None:
        if self.family not in pywt.wavelist(kind="discrete"):
            raise SunvaneError(
                f"Unknown model.wavelet.family {self.family!r}. Choose a discrete wavelet of PyWavelets, such as haar, "
                "db4, sym5, coif2 or bior2.2."
            )
        if not 1 <= self.level <= _HIGHEST_LEVEL:
            raise SunvaneError(f"model.wavelet.level must lie between 1 and {_HIGHEST_LEVEL}, not {self.level}.")

    @property
    def components(self) -> list[str]:
        return [*(f"detail{level}" for level in range(1, self.level + 1)), "smooth"]

    @property
    def warm_up(self) -> int:
        """The earlier steps that a value depends on."""
        return int((2**self.level - 1) * (pywt.Wavelet(self.family).dec_len - 1))

    def decompose(self, series: pd.Series) -> pd.DataFrame:
        """Of a series with a row for every step. NaN where it is missing, and until the filters have filled.

        A gap shorter than the filters is bridged by the last value; after a longer one they start again.
        """
        taps = np.array(pywt.Wavelet(self.family).rec_lo)  # this way round, the newest values weigh most
        smooth, parts = series.ffill(limit=self.warm_up), []
        for level in range(self.level):
            smoother = sum(tap * smooth.shift(place * 2**level) for place, tap in enumerate(taps / taps.sum()))
            parts.append(smooth - smoother)
            smooth = smoother
        parts.append(smooth)
        return pd.concat(parts, axis=1, keys=self.components).where(series.notna() & smooth.notna(), axis=0)
