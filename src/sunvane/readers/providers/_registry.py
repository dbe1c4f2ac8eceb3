"""Find the provider that knows a file."""

import pkgutil
from dataclasses import replace
from importlib import import_module
from types import ModuleType

from sunvane._errors import SunvaneError
from sunvane.readers._sheet import Sheet
from sunvane.readers.files import Text

_MAX_CAUSE_CHARACTERS = 120


def read_provider_file(text: Text) -> Sheet | None:
    """None if no provider knows the text."""
    for provider in _providers():
        if provider.recognises(text.head):
            return _read_with(provider, text)
    return None


def _providers() -> list[ModuleType]:
    package = import_module(str(__package__))
    names = [module.name for module in pkgutil.iter_modules(package.__path__) if not module.name.startswith("_")]
    return [import_module(f"{package.__name__}.{name}") for name in names]


def _read_with(provider: ModuleType, text: Text) -> Sheet:
    try:
        return replace(provider.read(text), provider=provider.NAME)
    except SunvaneError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        cause = " ".join(str(error).split())[:_MAX_CAUSE_CHARACTERS]
        raise SunvaneError(
            f"{text.source} begins like a file from {provider.NAME}, but breaks its format ({cause}). "
            "Download it again, and do not save it from a spreadsheet."
        ) from None
