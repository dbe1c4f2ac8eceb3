"""A hash of all that a step's result depends on, so that it runs again when any of that changes."""

import hashlib
import json
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import sunvane
from sunvane._files import bundled
from sunvane.results import json_values
from sunvane.timeseries import Table, given_offset, radiation_components

_LIBRARIES = ("numba", "numpy", "pandas", "pvlib", "scikit-learn", "scipy", "torch")
_SOURCE_SUFFIXES = (".py", ".yaml", ".csv")


def fingerprint(settings_and_inputs: Any) -> str:
    text = json.dumps(json_values([code_fingerprint(), settings_and_inputs]), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def file_digest(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


def table_facts(table: Table | None) -> list[Any] | None:
    """All that a table carries."""
    if table is None:
        return None
    components = table.frame[radiation_components(table)].to_numpy(float)  # a table's digest leaves them out
    digests = [table.digest(), table.measured().digest(), hashlib.sha256(components.tobytes()).hexdigest()]
    return [*digests, vars(table.site), given_offset(table), table.wind_height]


@cache
def code_fingerprint() -> str:
    """Of Sunvane's own files, which change under one version number in a checkout, and of the libraries' versions."""
    digest = hashlib.sha256()
    for folder in (Path(sunvane.__file__).parent, bundled("conf"), bundled("data")):
        for file in sorted(folder.rglob("*")):
            if file.suffix in _SOURCE_SUFFIXES and file.is_file():
                digest.update(file.relative_to(folder).as_posix().encode())
                digest.update(file.read_bytes())
    for library in _LIBRARIES:
        digest.update(metadata.version(library).encode())
    return digest.hexdigest()
