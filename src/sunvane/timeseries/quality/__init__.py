"""Find values that are possible in their unit, but not at that place or beside their neighbours."""

from sunvane.timeseries.quality._screening import screened
from sunvane.timeseries.quality._sky import hours_after_noon
