"""The note beside a table that we wrote: NAME.about.json says where it is from."""

import json
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from sunvane._errors import SunvaneError
from sunvane._files import write_csv
from sunvane.timeseries._site import Site
from sunvane.timeseries._table import Table

_FORMAT_VERSION = 1


@dataclass
class Note:
    """What a CSV file cannot say about itself.

    Attributes
    ----------
    site : where its values are from.
    wind_height : in m.
    sources : what it was made from, for people to read.
    from_radiation : the columns that were computed from radiation.
    predicted : the quantity in a column of that name.
    generated : whether Sunvane made the values, so that they come from no sensor that could be checked.
    """

    site: Site
    wind_height: float | None
    sources: Any = None
    from_radiation: list[str] = field(default_factory=list)
    predicted: str | None = None
    generated: bool = False


def write_table(table: Table, file: Path, sources: Any, generated: bool = False) -> None:
    """Write the table so that reading it gives it back. A column `filled` names each row's filled values."""
    frame = table.frame
    is_filled = table._provenance.filled
    if is_filled is not None:
        rows = is_filled[is_filled.any(axis=1)]
        filled_names = [" ".join(rows.columns[marks]) for marks in rows.to_numpy()]
        frame = frame.assign(filled=pd.Series(filled_names, rows.index, dtype=object))
    write_csv(frame, file)
    from_radiation = [name for name, origin in table._provenance.origins.items() if origin.from_radiation]
    write_note(file, Note(table.site, table.wind_height, sources, from_radiation, generated=generated))


def write_note(table_file: Path, note: Note) -> None:
    content = {"format_version": _FORMAT_VERSION} | vars(note) | {"site": vars(note.site)}
    _note_file(table_file).write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")


def read_note(table_file: Path) -> Note | None:
    """The note beside a file, if there is one."""
    file = _note_file(table_file)
    if not file.exists():
        return None
    try:
        content = json.loads(file.read_text(encoding="utf-8-sig"))
        if content["format_version"] <= _FORMAT_VERSION:
            return _note_of(content)
    except (OSError, ValueError, KeyError, TypeError):
        raise SunvaneError(f"{file} is damaged. Write it again, or delete it and give the site yourself.") from None
    raise SunvaneError(f"{file} was written by a newer Sunvane. Upgrade to read it.")


def with_note(table: Table, note: Note) -> Table:
    """The table, with what the note says of its columns."""
    origins = dict(table._provenance.origins)
    if "wind_speed" in origins and origins["wind_speed"].height is None:
        origins["wind_speed"] = replace(origins["wind_speed"], height=note.wind_height)
    for name in origins.keys() & note.from_radiation:
        origins[name] = replace(origins[name], from_radiation=True)
    return replace(table, _provenance=replace(table._provenance, origins=origins))


def _note_of(content: dict[str, Any]) -> Note:
    wind_height = content["wind_height"]
    return Note(
        site=Site(**content["site"]),
        wind_height=None if wind_height is None else float(wind_height),
        sources=content.get("sources"),
        from_radiation=list(content.get("from_radiation", [])),
        predicted=content.get("predicted"),
        generated=bool(content.get("generated")),
    )


def _note_file(table_file: Path) -> Path:
    return table_file.with_suffix(".about.json")
