"""Formats that are known by their content.

A new provider is one new module here, whose name has no leading underscore. It needs three things:

- `NAME`, for messages;
- `recognises(head)`, which is given the first lines of a file as one text;
- `read(text)`, which returns a `Sheet`.
"""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.readers.providers._registry import read_provider_file
else:
    __getattr__, __dir__ = lazy_imports(__name__)
