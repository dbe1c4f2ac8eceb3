"""A site's wind resource, from measured or predicted records."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.assessment._distributions import Histogram, fit_all
    from sunvane.assessment._energy import Uncertainty, yearly_energy
    from sunvane.assessment._profile import Shear, profile_of
    from sunvane.assessment._site import SiteWind
else:
    __getattr__, __dir__ = lazy_imports(__name__)
