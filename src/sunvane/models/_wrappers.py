# TEMPORARY: this file goes once tests/forecasting no longer imports it.
from sunvane.models._sklearn_adapter import Plugged  # noqa: F401
