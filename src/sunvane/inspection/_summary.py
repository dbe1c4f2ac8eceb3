"""The figures that describe a table, and how they are shown."""

from typing import Any

import pandas as pd

from sunvane.results import Section, TextTable
from sunvane.timeseries import (
    METHODS,
    Table,
    coverage_of,
    holds_text,
    is_direction,
    is_quantity,
    quantity,
    radiation_components,
    value_columns,
)

_TIME_FORMATS = {"month": "%Y-%m", "day": "%Y-%m-%d"}
_MAX_SOURCE_CHARACTERS = 28
_MAX_LISTING_CHARACTERS = 300


def summarise(table: Table) -> dict[str, Any]:
    times = table.frame["time"]
    return {
        "format": table._provenance.provider or "table",
        "rows": len(table.frame),
        "step": table.step,
        "start": times.min().isoformat(),
        "end": times.max().isoformat(),
        "time_zone": None if times.dt.tz is None else str(times.dt.tz),
        "site": dict(vars(table.site)),
        "stations": table.stations,
        "columns": {name: _summarise_column(table, name) for name in value_columns(table)},
        "left_out": list(table._provenance.left_out),
        "data_hash": table.digest(),
    }


def columns_table(summary: dict[str, Any]) -> pd.DataFrame:
    return pd.DataFrame.from_dict(summary["columns"], orient="index").rename_axis("column")


def summary_sections(table: Table, summary: dict[str, Any]) -> list[Section]:
    title = f"{_describe_period(table, summary)}\n{_describe_place(table)}"
    rows = [_column_cells(name, column) for name, column in summary["columns"].items()]
    header = list(rows[0]) if rows else [""]
    sections: list[Section] = [TextTable(title, header, [list(row.values()) for row in rows])]
    # For any other file, the reader has warned of them.
    if summary["left_out"] and table._provenance.provider:
        names = ", ".join(_printable(name) for name in dict.fromkeys(summary["left_out"]))
        sections.append(f"Not read: {names[:_MAX_LISTING_CHARACTERS]}")
    return sections


def gap_methods_section(rmse_by_column: dict[str, dict[str, float]], title: str) -> TextTable:
    rows = [[_printable(name), *rmse_by_method.values()] for name, rmse_by_method in rmse_by_column.items()]
    return TextTable(title, ["", *METHODS], rows)


def _summarise_column(table: Table, name: str) -> dict[str, Any]:
    provenance = table._provenance
    column: dict[str, Any] = {
        "unit": _unit_of(table, name),
        "source": None,
        "source_unit": None,
        "height": None,
        **_range_of(table.frame[name]),
        **coverage_of(table, name),
        "flagged": len(provenance.flagged.get(name, ())),
        "dropped": 0,
        "filled": 0,
    }
    origin = provenance.origins.get(name)
    if origin is not None:
        column["source"] = origin.column or None
        column["source_unit"] = origin.unit or None
        column["height"] = origin.height
        column["dropped"] = origin.dropped
        if origin.unit_is_assumed:
            column["unit_is_assumed"] = True
    if provenance.filled is not None and name in provenance.filled:
        column["filled"] = int(provenance.filled[name].count())
    return column


def _unit_of(table: Table, name: str) -> str | None:
    if is_quantity(name):
        return quantity(name).unit
    if name in radiation_components(table):
        return quantity("ghi").unit
    if holds_text(table.frame[name]):
        return "text"
    origin = table._provenance.origins.get(name)
    return None if origin is None else origin.unit or None


def _range_of(values: pd.Series) -> dict[str, float | None]:
    if holds_text(values):
        return {"min": None, "mean": None, "max": None, "categories": int(values.nunique())}
    mean = None if is_direction(str(values.name)) else float(values.mean())  # a mean of angles would mislead
    return {"min": float(values.min()), "mean": mean, "max": float(values.max())}


def _describe_period(table: Table, summary: dict[str, Any]) -> str:
    times = table.frame["time"]
    time_format = _TIME_FORMATS.get(table.step, "%Y-%m-%d %H:%M")
    period = f"{times.min():{time_format}} to {times.max():{time_format}}"
    if table.step not in _TIME_FORMATS:
        period += f", {summary['time_zone'] or 'time zone not stated'}"
    return f"{table._provenance.provider or 'Table'}: {len(times):,} rows by {table.step}, {period}"


def _describe_place(table: Table) -> str:
    known_parts = [f"{name} {value:g}" for name, value in vars(table.site).items() if value is not None]
    place = f"Site: {', '.join(known_parts) or 'not stated'}"
    if table.stations:
        place += f"; {len(table.stations)} station(s)"
    return place


def _column_cells(name: str, column: dict[str, Any]) -> dict[str, object]:
    """By heading."""
    source = column["source"]
    height_m = column["height"]
    source_unit = column["source_unit"]
    if column.get("unit_is_assumed"):
        source_unit += " (assumed)"
    return {
        "": _printable(name),
        "unit": _printable_unit(column["unit"]),
        "from": None if source is None else _printable(source)[:_MAX_SOURCE_CHARACTERS],
        "in": _printable_unit(source_unit),
        "height m": None if height_m is None else f"{height_m:g}",
        "lowest": column["min"],
        "mean": column["mean"],
        "highest": column["max"],
        "coverage": f"{column['coverage']:.1%}",
        "gaps": column["gaps"],
        "longest": column["longest_gap"],
        "flagged": column["flagged"],
        "dropped": column["dropped"],
        "filled": column["filled"],
    }


def _printable_unit(unit: str | None) -> str | None:
    return None if unit is None else _printable(unit)[:_MAX_SOURCE_CHARACTERS]


def _printable(name: str) -> str:
    """A file's own text, with its control characters escaped so that they cannot act on the terminal."""
    return repr(name)[1:-1]
