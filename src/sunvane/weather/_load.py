"""Random variation for a load that is known only as a profile."""

import numpy as np
import pandas as pd

from sunvane.weather._means import scale_to_means
from sunvane.weather._streams import Stream, random_stream


def noisy_load(kw: np.ndarray, times: pd.DatetimeIndex, day_noise: float, hour_noise: float, seed: int) -> np.ndarray:
    """The load times 1 + a normal draw for the day + one for the hour, as in HOMER. Each month keeps its energy.

    `day_noise` and `hour_noise` are the draws' standard deviations, as shares.
    """
    if day_noise == 0 and hour_noise == 0:
        return kw
    random = random_stream(seed, Stream.LOAD)
    day_numbers, days = pd.factorize(times.normalize())
    day_draws = random.normal(size=len(days))
    hour_draws = random.normal(size=len(kw))
    factors = 1 + day_noise * day_draws[day_numbers] + hour_noise * hour_draws

    months = np.asarray(times.year * 12 + times.month)
    monthly_kw = pd.Series(kw, times).groupby(months).transform("mean")
    means = pd.DataFrame({"value": monthly_kw, "period": months})
    return scale_to_means(pd.Series(kw * factors.clip(0), times), means).to_numpy()
