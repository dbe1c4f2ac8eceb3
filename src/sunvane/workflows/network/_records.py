"""Read a network's records from a command's keys."""

from dataclasses import replace

import pandas as pd

from sunvane._errors import quietly
from sunvane.readers.places import middle_longitude
from sunvane.timeseries import Table
from sunvane.workflows.inputs import DataConfig, SiteConfig, load_table

_NEEDED = ("wind_speed",)


def load_records(data: DataConfig, site: SiteConfig, stations: pd.DataFrame) -> Table:
    """With `data.step`, the reader cuts days at midnight, so it must know where the network's middle is."""
    if data.step is None:
        return load_table(data, site, needed=_NEEDED)
    with quietly():  # only the records tell which of the listed stations make up the network
        recording = stations[stations.index.isin(load_table(data, site, needed=_NEEDED).stations)]
    if not recording.empty:
        site = replace(site, longitude=middle_longitude(recording["longitude"]))
    return load_table(data, site, needed=_NEEDED)
