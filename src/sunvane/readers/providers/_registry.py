"""Find the provider that knows a file."""

import pkgutil
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from importlib import import_module
from types import ModuleType

from sunvane._errors import SunvaneError, warn
from sunvane._wording import reader_option
from sunvane.readers._sheet import Sheet
from sunvane.readers.files import Text

_MAX_CAUSE_CHARACTERS = 120


def read_provider_file(text: Text) -> Sheet | None:
    """None if no provider can read the text."""
    for provider in _providers_with("recognises"):
        if provider.recognises(text.head):
            return _attempt(provider, text.source, partial(provider.read, text))
    return None


def read_provider_json(source: str, document: object) -> Sheet | None:
    """None if no provider can read the document, which is what `json.loads` gave."""
    for provider in _providers_with("recognises_json"):
        if provider.recognises_json(document):
            return _attempt(provider, source, partial(provider.read_json, source, document))
    return None


def as_providers_sheet(sheet: Sheet) -> Sheet:
    """The sheet with the meanings that its provider gives it, if its names or its title show one."""
    for provider in _providers_with("as_record"):
        if sheet.provider == provider.NAME:
            return _attempt(provider, sheet.source, partial(provider.as_record, sheet)) or sheet
    if sheet.provider is not None or sheet.row_count == 0 or not sheet.columns:
        return sheet
    for provider in _providers_with("recognises_sheet"):
        if provider.recognises_sheet(sheet):
            return _attempt(provider, sheet.source, partial(provider.interpret, sheet)) or sheet
    return sheet


@cache
def _providers_with(function_name: str) -> list[ModuleType]:
    package = import_module(str(__package__))
    names = [module.name for module in pkgutil.iter_modules(package.__path__) if not module.name.startswith("_")]
    modules = [import_module(f"{package.__name__}.{name}") for name in names]
    return [module for module in modules if hasattr(module, function_name)]


def _attempt(provider: ModuleType, source: str, read: Callable[[], Sheet]) -> Sheet | None:
    """None if the file breaks the provider's format. The general reader may still make sense of it."""
    try:
        sheet = read()
    except SunvaneError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError) as error:
        cause = " ".join(str(error).split())[:_MAX_CAUSE_CHARACTERS]
        warn(
            f"{source} looks like a file from {provider.NAME}, but breaks its format ({cause}). It was read as a plain "
            f"table, without that format's conventions. Check its units, its time zone and "
            f"{reader_option('time_label')}, or download it again."
        )
        return None
    return replace(sheet, provider=sheet.provider or provider.NAME)
