"""The page for a client, made from result objects."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.reports._study import write_report
else:
    __getattr__, __dir__ = lazy_imports(__name__)
