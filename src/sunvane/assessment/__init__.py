"""A site's wind and sun, from measured or predicted records."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.assessment._assess import assess
    from sunvane.assessment._energy import Uncertainty
    from sunvane.assessment._profile import Shear
    from sunvane.assessment._result import Assessment
else:
    __getattr__, __dir__ = lazy_imports(__name__)

__all__ = ["Assessment", "Shear", "Uncertainty", "assess"]
