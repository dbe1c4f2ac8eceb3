"""The wind rose, and WAsP's table of it."""

import numpy as np
import pandas as pd

from sunvane.assessment._histogram import resolution_of
from sunvane.timeseries import Site

MAX_SECTORS = 72

# A rounded speed is shared among ten points of the interval that it stands for. These are in steps of the rounding.
_POINTS_IN_STEP = (np.arange(10) + 0.5) / 10 - 0.5
_TRACE = 1e-12  # of the overall rose, which then decides in a bin of speed that has no direction at all


def frequency_table(speeds: pd.Series, directions: pd.Series | None, sectors: int, calm: float) -> pd.DataFrame:
    """Shares of the time, with a row for the upper limit of each 1 m/s bin and a column for the centre of each sector.

    A calm has no direction, so calms are shared among the sectors in proportion. So is a speed whose direction is
    missing, within its bin. Without `directions` there is one sector.
    """
    if directions is None:
        directions = pd.Series(0.0, speeds.index)
        sectors = 1
    is_calm = speeds <= calm
    counts = _counts_by_bin_and_sector(speeds, directions, sectors, is_calm)

    with_direction = counts[:, :sectors]
    with_direction = with_direction + _TRACE * with_direction.sum(axis=0)
    shares_within_bin = with_direction / with_direction.sum(axis=1, keepdims=True)
    shares_of_moving = shares_within_bin * counts.sum(axis=1, keepdims=True) / counts.sum()

    shares = shares_of_moving * (1 - is_calm.mean())
    shares[0] += is_calm.mean() * shares_of_moving.sum(axis=0)
    upper_limits = pd.Index(np.arange(1, len(shares) + 1), name="speed_up_to")
    centres = pd.Index(np.arange(sectors) * 360 / sectors, name="direction")
    return pd.DataFrame(shares, upper_limits, centres)


def sector_table(frequencies: pd.DataFrame) -> pd.DataFrame:
    """Each sector's share of the time, its mean speed in m/s, and its share of the energy."""
    bin_speeds = frequencies.index.to_numpy() - 0.5
    shares = frequencies.sum()
    energy = bin_speeds**3 @ frequencies
    columns = {"share": shares, "mean_speed": bin_speeds @ frequencies / shares, "energy_share": energy / energy.sum()}
    return pd.DataFrame(columns).rename_axis("direction")


def wasp_text(frequencies: pd.DataFrame, site: Site, height_m: float) -> str:
    """The text of a .tab file: each sector's per cent, and then the per mille within it for each bin."""
    shares = frequencies.sum()
    lines = [
        "Observed wind climate, from Sunvane",
        f"{site.latitude or 0:.4f} {site.longitude or 0:.4f} {height_m:.1f}",
        f"{len(shares)} 1.00 0.00",  # the sectors, a factor for the speeds, and an offset for the directions
        " " * 5 + _fixed_width(100 * shares),
    ]
    per_mille = (1000 * frequencies / shares).fillna(0)
    for upper_limit, row in per_mille.iterrows():
        lines.append(f"{upper_limit:5.1f}{_fixed_width(row)}")
    return "\n".join(lines) + "\n"


def _counts_by_bin_and_sector(speeds: pd.Series, directions: pd.Series, sectors: int, is_calm: pd.Series) -> np.ndarray:
    """The moving speeds, shaped (bins, sectors + 1). The last column counts those that lack a direction."""
    sector_numbers = np.floor(directions[~is_calm] * sectors / 360 + 0.5) % sectors
    columns = sector_numbers.fillna(sectors).to_numpy(int)
    moving = speeds[~is_calm].to_numpy()
    step = resolution_of(speeds.to_numpy())
    counts = np.zeros((int(speeds.max() + step) + 1, sectors + 1))
    for point in _POINTS_IN_STEP:
        bins = (moving + point * step).astype(int)
        np.add.at(counts, (bins, columns), 1)
    return counts


def _fixed_width(values: pd.Series) -> str:
    return "".join(f"{value:9.3f}" for value in values)
