"""Formats that are known by their content.

Each module here has a `NAME`, `recognises(head)`, which is given the first lines, and `read(text)`, which returns a
`Sheet`. Adding the module is all it takes.
"""

import pkgutil
from dataclasses import replace
from importlib import import_module

from sunvane._errors import SunvaneError
from sunvane.readers._sheet import Sheet
from sunvane.readers.files._text import Text


def read(text: Text) -> Sheet | None:
    """None if no provider knows the text."""
    names = [module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_")]
    for provider in (import_module(f"{__name__}.{name}") for name in names):
        if provider.recognises(text.head):
            try:
                return replace(provider.read(text), provider=provider.NAME)
            except SunvaneError:
                raise
            except (ValueError, LookupError, TypeError, AttributeError) as error:
                cause = " ".join(str(error).split())[:120]
                raise SunvaneError(
                    f"{text.source} begins like a file from {provider.NAME}, but breaks its format ({cause}). "
                    "Download it again, and do not save it from a spreadsheet."
                ) from None
    return None
