"""The coming hours: the forecasts of several models side by side, and what they mean for a power system."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.outlook._forecast import forecast
    from sunvane.outlook._models import load_models
    from sunvane.outlook._result import Outlook
else:
    __getattr__, __dir__ = lazy_imports(__name__)
