"""Import what a package offers only when it is first used.

PyTorch, scikit-learn, numba and matplotlib take seconds to import, and most work needs only some of them.
"""

import ast
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any


def lazy_imports(package: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """`__getattr__` and `__dir__` for a package whose `__init__` imports its names under `if TYPE_CHECKING:`.

    That block is the only list of the names, so editors, mypy and the import rules see what Python will do.
    """

    def get_name(name: str) -> Any:
        source = _sources_of_names(package).get(name)
        if source is None:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        if source == package:
            return import_module(f"{package}.{name}")
        return getattr(import_module(source), name)

    def list_names() -> list[str]:
        return sorted({*vars(sys.modules[package]), *_sources_of_names(package)})

    return get_name, list_names


@cache
def _sources_of_names(package: str) -> dict[str, str]:
    """The module that each name of a package's `__init__` is imported from."""
    text = Path(str(sys.modules[package].__file__)).read_text(encoding="utf-8")
    sources = {}
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                sources[alias.name] = str(node.module)
    return sources
