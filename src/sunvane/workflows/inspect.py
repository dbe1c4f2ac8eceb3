"""`sunvane inspect`."""

from dataclasses import dataclass
from typing import Any

from sunvane.plots import plot_records
from sunvane.results import print_table
from sunvane.timeseries import METHODS, Origin, Table, compare_methods, coverage_of, quantities, quantity, write_table
from sunvane.workflows.inputs import DataConfig, SiteConfig, load_table
from sunvane.workflows.output import Run, recording


@dataclass
class Config:
    data: DataConfig
    site: SiteConfig
    out: str | None


def run(config: Config) -> None:
    with recording("inspect", config, track=False) as record:
        table = load_table(config.data, config.site)
        write_table(table, record.folder / "clean.csv", {"data": config.data.path or config.data.name})
        describe(record, table)
        if config.data.fill or any(column["gaps"] for column in record.result["columns"].values()):
            scores = record.result["gap_methods"] = compare_methods(table, config.data.max_gap)
            title = f"RMSE of each data.fill, on measurements hidden in gaps of up to {config.data.max_gap} step(s)"
            if scores:
                print_table(title, ["", *METHODS], [[name, *errors.values()] for name, errors in scores.items()])


def describe(record: Run, table: Table) -> None:
    """Put what was understood in result.json, print it, and plot the records."""
    times, provenance = table.frame["time"], table._provenance
    columns = {name: _column(table, name) for name in quantities(table)}
    record.result |= {
        "format": provenance.provider or "table",
        "rows": len(table.frame),
        "step": table.step,
        "start": times.min().isoformat(),
        "end": times.max().isoformat(),
        "time_zone": None if times.dt.tz is None else str(times.dt.tz),
        "site": vars(table.site),
        "stations": table.stations,
        "columns": columns,
        "left_out": provenance.left_out,
        "data_hash": table.digest(),
    }
    plot_records(table, record.folder / "records.png")

    pattern = {"month": "%Y-%m", "day": "%Y-%m-%d"}.get(table.step, "%Y-%m-%d %H:%M")
    zone = "" if table.step_hours >= 24 else f", {record.result['time_zone'] or 'time zone not stated'}"
    site = ", ".join(f"{name} {value:g}" for name, value in vars(table.site).items() if value is not None)
    lines = [
        f"{provenance.provider or 'Table'}: {len(times):,} rows by {table.step}, "
        f"{times.min():{pattern}} to {times.max():{pattern}}{zone}",
        f"Site: {site or 'not stated'}" + (f"; {len(table.stations)} station(s)" if table.stations else ""),
    ]
    header = ["", "unit", "from", "in", "height m", "lowest", "mean", "highest", "coverage", "gaps", "longest"]
    rows = [
        [
            *(name, column["unit"], column["source"] and repr(column["source"])[1:-1][:28], column["source_unit"]),
            column["height"] and f"{column['height']:g}",
            *(column[key] for key in ("min", "mean", "max")),
            *(f"{column['coverage']:.1%}", column["gaps"], column["longest_gap"]),
            *(column[key] for key in ("flagged", "dropped", "filled")),
        ]
        for name, column in columns.items()
    ]
    print_table("\n".join(lines), [*header, "flagged", "dropped", "filled"], rows)
    if provenance.left_out and provenance.provider:
        print(f"Not read: {', '.join(repr(name)[1:-1] for name in dict.fromkeys(provenance.left_out))[:300]}")


def _column(table: Table, name: str) -> dict[str, Any]:
    provenance, values = table._provenance, table.frame[name]
    origin = provenance.origins.get(name, Origin("", ""))
    return {
        "unit": quantity(name).unit,
        "source": origin.column or None,
        "source_unit": origin.unit or None,
        "height": origin.height,
        "min": float(values.min()),
        "mean": None if name == "wind_direction" else float(values.mean()),
        "max": float(values.max()),
        **coverage_of(table, name),
        "flagged": len(provenance.flagged.get(name, ())),
        "dropped": origin.dropped,
        "filled": 0
        if provenance.filled is None or name not in provenance.filled
        else int(provenance.filled[name].sum()),
    }
