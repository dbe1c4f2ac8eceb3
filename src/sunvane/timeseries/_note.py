"""The note beside a table that we wrote: NAME.about.json says where it is from."""

import json
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from sunvane._errors import SunvaneError
from sunvane._files import write_csv
from sunvane.timeseries._site import Site
from sunvane.timeseries._table import Table

_FORMAT_VERSION = 1


@dataclass
class Note:
    """`wind_height` is in m. `from_radiation` lists the columns that were computed from radiation.

    `predicted` is the quantity in a column of that name.
    """

    site: Site
    wind_height: float | None
    sources: Any = None
    from_radiation: list[str] = field(default_factory=list)
    predicted: str | None = None


def write_table(table: Table, file: Path, sources: Any) -> None:
    """Write the table so that reading it gives it back. A column `filled` names each row's filled values."""
    frame, provenance = table.frame, table._provenance
    if provenance.filled is not None:
        marks = provenance.filled
        rows = marks[marks.any(axis=1)]
        frame = frame.assign(filled=rows.dot(rows.columns + " ").str.strip() if len(rows) else None)
    write_csv(frame, file)
    derived = [name for name, origin in provenance.origins.items() if origin.from_radiation]
    write_note(file, Note(table.site, table.wind_height, sources, derived))


def write_note(table_file: Path, note: Note) -> None:
    content = {"format_version": _FORMAT_VERSION} | vars(note) | {"site": vars(note.site)}
    _beside(table_file).write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")


def read_note(table_file: Path) -> Note | None:
    file = _beside(table_file)
    if not file.exists():
        return None
    try:
        content = json.loads(file.read_text(encoding="utf-8-sig"))
        if content["format_version"] <= _FORMAT_VERSION:
            height = content["wind_height"] and float(content["wind_height"])
            return Note(
                Site(**content["site"]),
                height,
                content.get("sources"),
                list(content.get("from_radiation", [])),
                content.get("predicted"),
            )
    except (OSError, ValueError, KeyError, TypeError):
        raise SunvaneError(f"{file} is damaged. Write it again, or delete it and give the site.* keys.") from None
    raise SunvaneError(f"{file} was written by a newer Sunvane. Upgrade to read it.")


def with_note(table: Table, note: Note) -> Table:
    origins = {
        name: replace(
            origin,
            height=origin.height or (note.wind_height if name == "wind_speed" else None),
            from_radiation=origin.from_radiation or name in note.from_radiation,
        )
        for name, origin in table._provenance.origins.items()
    }
    return replace(table, _provenance=replace(table._provenance, origins=origins))


def _beside(file: Path) -> Path:
    return file.with_suffix(".about.json")
