"""The one reader behind every command."""

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from typing import Any

import pandas as pd

from sunvane._errors import SunvaneError, SunvaneWarning, warn
from sunvane.readers._joining import joined, stacked
from sunvane.readers._options import Options
from sunvane.readers._sheet import Sheet, override
from sunvane.readers._tidy import tidy
from sunvane.readers.columns._matching import candidates, normalised, quantity_of
from sunvane.readers.columns._names import meaning_of, time_role
from sunvane.readers.columns._units import KINDS
from sunvane.readers.files._binary import parquet, worksheets
from sunvane.readers.files._bytes import Paths, contents, files_of
from sunvane.readers.files._delimited import read_delimited
from sunvane.readers.files._text import Text, decode
from sunvane.readers.files._title import with_title
from sunvane.readers.files._wide import lengthened
from sunvane.readers.providers import read as read_provider
from sunvane.timeseries import QUANTITIES, Site, Table, read_note, resample, screened, with_gaps_filled, with_note

_KEY = re.compile(rf"\bdata\.(?=(?:{'|'.join(field.name for field in fields(Options))})\b)")


def read_table(
    path: Paths | pd.DataFrame, *, expected_step: str | None = None, site: Site | None = None, **options: Any
) -> Table:
    """Read a provider's file or any table of weather or load, or several such files as one series.

    Whatever is inferred, flagged or dropped draws a `SunvaneWarning`. Whatever stays in doubt raises `SunvaneError`.

    Parameters
    ----------
    path : a file, a folder, a pattern with * or ?, or a list of them.
    expected_step : taken where the rows are too few or too scattered to show a step of their own.
    site : comes before what the file says. The checks against the sun need it.
    options : the commands' `data.*` keys, such as `columns={"wind_speed": "Spd80mN"}` or `date_order="dmy"`.
    """
    if isinstance(path, pd.DataFrame):
        return _read_data_frame(path, Options(**options), site or Site(), expected_step)
    return read_files(path, Options(**options), site or Site(), expected_step)


def _read_data_frame(frame: pd.DataFrame, options: Options, site: Site, expected_step: str | None) -> Table:
    options.check()
    options = normalised(options)
    if isinstance(frame.index, pd.DatetimeIndex) and "time" not in frame:
        frame = frame.rename_axis("time").reset_index()
    table = tidy(Sheet.of_frame(frame.rename(columns=str), "The data"), options, site, expected_step)
    return resampled_and_filled(screened(table, drop=options.drop == "flagged"), options)


def read_files(
    path: Paths,
    options: Options,
    site: Site,
    expected_step: str | None = None,
    key: str = "data",
    preferred_wind_height: float | None = None,
) -> Table:
    """`key` is what the options are called in messages. Under "load", a lone column of numbers is the load."""
    with worded_for(key):
        files = files_of(path)
        note = read_note(files[0]) if len(files) == 1 else None
        site = site.filled_from(note.site) if note else site
        if note and note.predicted and not options.columns:
            units = {note.predicted: QUANTITIES[note.predicted].unit}
            options = replace(options, columns={note.predicted: "predicted"}, units=units | options.units)
            warn(f"{files[0]} holds predictions, which are smoother than weather.")
        table = read_contents(
            contents(files), str(path), options, site, expected_step, key == "load", preferred_wind_height
        )
        return with_note(table, note) if note else table


def read_contents(
    files: Iterable[tuple[str, bytes]],
    source: str,
    options: Options,
    site: Site,
    expected_step: str | None = None,
    lone_is_load: bool = False,
    preferred_wind_height: float | None = None,
) -> Table:
    options.check()
    options = normalised(options)
    sheets = [sheet for name, raw in files for sheet in _sheets(name, raw, options)]
    _check_unit_keys(options, sheets)
    sheets = [replace(sheet, wind_height=preferred_wind_height or sheet.wind_height) for sheet in sheets]
    tables = [
        tidy(sheet, _for_load(options, sheet) if lone_is_load else options, site, expected_step)
        for sheet in stacked(sheets)
    ]
    table = tables[0] if len(tables) == 1 else joined(tables, source, options)
    return resampled_and_filled(screened(table, drop=options.drop == "flagged"), options)


def read_frame(frame: pd.DataFrame, expected_step: str | None, source: str = "The data") -> Table:
    """A DataFrame's other columns are the caller's own business, and draw no warning."""
    known = [name for name in map(str, frame) if name == "station" or time_role(name) or meaning_of(name)]
    return tidy(Sheet.of_frame(frame.rename(columns=str)[known], source), Options(), Site(), expected_step)


def resampled_and_filled(table: Table, options: Options) -> Table:
    if options.step is not None:
        table = resample(table, options.step, options.coverage)
    return table if options.fill is None else with_gaps_filled(table, options.fill, options.max_gap)


@contextmanager
def worded_for(key: str) -> Iterator[None]:
    """Messages name the options under `key`. A failure comes alone, without the warnings that led up to it."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", SunvaneWarning)
            yield
    except SunvaneError as error:
        raise SunvaneError(_KEY.sub(f"{key}.", str(error))) from None
    for warning in caught:
        warnings.warn(_KEY.sub(f"{key}.", str(warning.message)), warning.category, stacklevel=5)


def _sheets(name: str, raw: bytes, options: Options) -> list[Sheet]:
    if raw.startswith(b"PAR1"):
        return [with_title(lengthened(parquet(name, raw)))]
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise SunvaneError(f"{name} is an old xls workbook, or has a password. Save it as xlsx or CSV.")
    if not raw.startswith(b"PK\x03\x04"):
        return [_sheet(decode(name, raw, options.encoding), options)]
    texts = worksheets(name, raw)
    if options.sheet in texts:
        return [_sheet(texts[str(options.sheet)], options)]
    if options.sheet not in (None, "all"):
        raise SunvaneError(f"{name} has no sheet {options.sheet!r}. Choose from {', '.join(texts)}, or all.")
    tables, failures = {}, []
    for title, text in texts.items():
        try:
            tables[title] = _sheet(text, options)
        except SunvaneError as error:
            failures.append(error)
    if not tables:
        raise failures[0] if failures else SunvaneError(f"{name} has no worksheet.")
    tables = {title: sheet for title, sheet in tables.items() if candidates(sheet, (), Options())} or tables
    if len(tables) > 1 and options.sheet is None:
        raise SunvaneError(
            f"{name} has tables on the sheets {', '.join(map(repr, tables))}. Choose one, as in "
            f"{override('sheet', next(iter(tables)))}, or join them with data.sheet=all."
        )
    return list(tables.values())


def _sheet(text: Text, options: Options) -> Sheet:
    chosen = [name for name in options.columns.values() if name and not name.isdecimal()]
    return with_title(lengthened(read_provider(text) or read_delimited(text, chosen)))


def _check_unit_keys(options: Options, sheets: list[Sheet]) -> None:
    for name in options.units:
        if quantity_of(name) not in KINDS and not any(sheet.column(name) for sheet in sheets):
            raise SunvaneError(f"data.units.{name} names no column and no quantity. Use one such as wind_speed.")


def _for_load(options: Options, sheet: Sheet) -> Options:
    unnamed = sheet.provider == "HOMER" and not options.columns
    return replace(options, columns={"load": "1"}, units={"load": "kW"} | options.units) if unnamed else options
