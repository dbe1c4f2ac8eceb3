"""A network's clock, which is that of its middle."""

import pandas as pd

from sunvane.readers.places import middle_longitude
from sunvane.timeseries import Site, Table, as_table, site_offset


def on_network_clock(table: Table, stations: pd.DataFrame) -> Table:
    """The same records, written on the clock of a site amid the `stations`."""
    return as_table(table, _middle(stations)).on_site_clock()


def middle_time_zone_h(stations: pd.DataFrame) -> float:
    """The UTC offset of the time zone in which the network's middle lies."""
    return float(site_offset(_middle(stations)))


def _middle(stations: pd.DataFrame) -> Site:
    return Site(longitude=middle_longitude(stations["longitude"]))
