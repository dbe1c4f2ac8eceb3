"""`sunvane export`."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from sunvane._errors import warn
from sunvane.results import print_table
from sunvane.timeseries import Note, write_note
from sunvane.workflows.inputs import PredictionsConfig, read_inputs
from sunvane.workflows.output import recording

_HOMER = {"ghi": ("solar_kw_m2", 1e-3), "wind_speed": ("wind_m_s", 1.0), "temp_air": ("temperature_c", 1.0)}


@dataclass
class Config(PredictionsConfig):
    only_tested: bool


def run(config: Config) -> None:
    with recording("export", config, track=False) as record:
        inputs = read_inputs(config)
        for key, predicted in inputs.runs.items():
            if not config.only_tested and (seen := np.sum(predicted.rows.get("split") == "train")):
                warn(f"{seen} of the {key} rows are training rows. only_tested=true leaves them out.")
        if not config.residuals:
            warn("Without their errors, predictions lack the darkest and calmest spells, so LPSP can be far off.")
        hours, shapes = inputs.hours(only_tested=config.only_tested)
        file = record.folder / "weather.csv"
        hours.to_csv(file, index_label="time", float_format="%.6g")
        write_note(file, inputs.note)
        years = _write_for_homer(hours, inputs.note, record.folder / "homer")
        record.result |= {"hours": len(hours), "years": years, "means": hours.mean().to_dict()}
        record.result["sources"] = inputs.note.sources
        if shapes is not None:
            record.result["weibull_k"] = {f"{month:%Y-%m}": shape for month, shape in shapes.items()}
        record.metrics["mean"] = record.result["means"]
        rows = [[name, values.count(), values.mean(), values.max()] for name, values in hours.items()]
        print_table(f"{hours.index[0]:%Y-%m-%d} to {hours.index[-1]:%Y-%m-%d}", ["", "hours", "mean", "highest"], rows)


def _write_for_homer(hours: pd.DataFrame, note: Note, folder: Path) -> int:
    """A file for each quantity and whole year: 8760 lines from 1 January. Returns the number of years."""
    hours = hours[(hours.index.month != 2) | (hours.index.day != 29)]
    years = len(hours) // 8760
    for number in range(years):
        folder.mkdir(exist_ok=True)
        year = hours.iloc[len(hours) - 8760 * (years - number) :][:8760]
        year = year.iloc[np.lexsort((year.index.hour, year.index.day, year.index.month))]
        for name, values in year.items():
            file = folder / f"year_{number + 1:02}_{_HOMER[name][0]}.txt"
            np.savetxt(file, _HOMER[name][1] * values, "%.4f", newline="\r\n")
            write_note(file, replace(note, wind_height=note.wind_height if name == "wind_speed" else None))
    return years
