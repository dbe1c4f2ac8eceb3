"""Tell which files are ours in a folder without a manifest, as the first release and its forerunners left them.

The tables here describe those versions, so they never change. The evidence is, from the surest down:

1. the checksums in the stamp of a study's step;
2. the copy that MLflow keeps of a tracked run's files;
3. result.json, which was written last, so that a file which is newer has been edited;
4. a file that only one command writes, for the files that were written with it.
"""

import filecmp
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sunvane._errors import SunvaneError
from sunvane.results._json import RESULT, read_result
from sunvane.results._manifest import Entry, Manifest, checksum

_PREDICTIONS = ("predictions.csv", "predictions.about.json")
_WEATHER = ("weather.csv", "weather.about.json")
_SYSTEM = (
    "hourly.csv",
    "cash_flow.csv",
    "years.csv",
    "months.png",
    "week.png",
    "typical_week.png",
    "state_of_charge.png",
    "costs.png",
    "cash_flow.png",
    "years.png",
)
_FILES_OF_COMMANDS = {  # not the case.yaml of init, which is there to be edited
    "adequacy": ("convergence.png",),
    "assess": (
        "by_month.csv",
        "by_season.csv",
        "by_year.csv",
        "by_hour.csv",
        "by_height.csv",
        "distributions.csv",
        "rose.csv",
        "solar.csv",
        "turbines.csv",
        "wind.tab",
        "distributions.png",
        "long_term.png",
        "means.png",
        "rose.png",
    ),
    "evaluate": _PREDICTIONS,
    "export": (
        *_WEATHER,
        "homer/year_[0-9]*[0-9]_solar_kw_m2.txt",
        "homer/year_[0-9]*[0-9]_solar_kw_m2.about.json",
        "homer/year_[0-9]*[0-9]_wind_m_s.txt",
        "homer/year_[0-9]*[0-9]_wind_m_s.about.json",
        "homer/year_[0-9]*[0-9]_temperature_c.txt",
        "homer/year_[0-9]*[0-9]_temperature_c.about.json",
    ),
    "fetch": (*_WEATHER, "nasa_power.csv", "pvgis.csv", "records.png"),
    "inspect": ("clean.csv", "clean.about.json", "records.png"),
    "map": ("wind_speed_*m.tif", "power_density_*m.tif", "uncertainty_*m.tif", "map.png"),
    "predict": (*_PREDICTIONS, "validation.csv"),
    "sensitivity": ("sensitivity.csv", "sensitivity.png"),
    "simulate": _SYSTEM,
    "size": (*_SYSTEM, "ranking.csv", "architectures.csv", "pareto.csv", "pareto.png"),
    "study": ("report.html",),
    "train": (
        *_PREDICTIONS,
        "convergence.png",
        "instruments.png",
        "memberships.png",
        "memberships_[0-9]*.png",
        "monthly_errors.png",
        "scatter.png",
        "series.png",
        "stations.png",
        "rules.txt",
        "model.fis",
        "model_[0-9]*.fis",
        "model/model.json",
        "model/weights.safetensors",
        "model/validation.csv",
        "model/MLmodel",
        "model/mlflow_model.py",
        "model/python_env.yaml",
        "model/requirements.txt",
    ),
}
_WITNESSES = {  # for each command that MLflow does not track: a file of its own, and a text that this holds
    "assess": ("distributions.csv", b"distribution,shape,scale,ks,ad,chi2,"),
    "export": ("weather.about.json", b'"run_id"'),
    "fetch": ("weather.about.json", b'"request"'),
    "inspect": ("clean.about.json", b'"format_version"'),
    "map": ("uncertainty_*m.tif", b"II*"),
    "predict": ("predictions.about.json", b'"predicted": "'),
}
_TEXTS_OF_OPTIONAL_FILES = {  # not every run writes these, so a file of that name may be the user's
    "by_hour.csv": b"wind_speed,power_density",
    "rose.csv": b"direction,",
    "solar.csv": b"irradiation,clearness",
    "validation.csv": b"observed,predicted",
}
_STAMP = ".inputs"  # a checksum of the step's inputs, and then a line "SHA256 NAME" for each file
_STAMP_TEXT = re.compile(r"[0-9a-f]{64}(\n[0-9a-f]{64} .+)+")
_COPYING_S = 1  # a copy of a folder may have new times, in any order
_ONE_RUN_S = 120  # a run writes its files within this time of each other
_OPENING_BYTES = 4096


def infer_manifest(folder: Path, archive: Path | None) -> Manifest:
    """The manifest that the folder would have. `archive` is the folder, if any, where MLflow keeps runs' files."""
    result = _read_our_result(folder)
    if result is None:
        return Manifest()
    stamped = _stamped_entries(folder, result["command"])
    if stamped:
        return Manifest(stamped)

    evidence = _Evidence(folder, result, archive)
    commands: dict[Path, str | None] = dict.fromkeys(evidence.files_of_last_run(), result["command"])
    named_by_last_run = evidence.named_by_last_run()
    for file, command in evidence.files_of_earlier_runs().items():
        if file not in named_by_last_run:
            commands[file] = command
    entries = [Entry(_name_of(file, folder), str(checksum(file)), command) for file, command in commands.items()]
    return Manifest(entries)


@dataclass
class _Evidence:
    folder: Path
    result: dict[str, Any]
    archive: Path | None

    def named_by_last_run(self) -> list[Path]:
        """The files that the last run wrote, whether or not they have been edited since."""
        files = _files_of(self.result["command"], self.folder)
        listed = self.result.get("files")
        if isinstance(listed, list):
            files = [file for file in files if file.relative_to(self.folder).parts[0] in listed]
        else:
            files = _written_with(self.folder / RESULT, files)
        return [*files, self.folder / RESULT]

    def files_of_last_run(self) -> list[Path]:
        for copies in self._archived_runs():
            if copies.parent.name == self.result.get("run_id") and (copies / RESULT).is_file():
                return [file for file in self.named_by_last_run() if self._has_copy(file, copies)]
        return [file for file in self.named_by_last_run() if not self._is_newer_than_result(file)]

    def files_of_earlier_runs(self) -> dict[Path, str | None]:
        """Those of other commands that shared the folder, each with its command if it may be removed as stale."""
        commands: dict[Path, str | None] = {}
        for command in _WITNESSES:
            for file in self._witnessed_files(command):
                is_in_subfolder = file.parent != self.folder  # which was replaced as a whole
                commands[file] = command if is_in_subfolder else None
        candidates = {file for command in _FILES_OF_COMMANDS for file in _files_of(command, self.folder)}
        for copies in self._archived_runs():
            copied_files = [file for file in candidates if self._has_copy(file, copies)]
            archived_result = _read_our_result(copies) if copied_files else None
            if archived_result is not None:
                commands |= dict.fromkeys(copied_files, archived_result["command"])
        return commands

    def _witnessed_files(self, command: str) -> list[Path]:
        if command == self.result["command"]:
            return []
        pattern, text = _WITNESSES[command]
        for witness in sorted(self.folder.glob(pattern)):
            if _opening_holds(witness, text):
                files = _written_with(witness, _files_of(command, self.folder))
                return [file for file in files if not self._is_newer_than_result(file)]
        return []

    def _archived_runs(self) -> list[Path]:
        return sorted(self.archive.glob("*/artifacts")) if self.archive else []

    def _has_copy(self, file: Path, copies: Path) -> bool:
        copy = copies / file.relative_to(self.folder)
        return copy.is_file() and filecmp.cmp(file, copy, shallow=False)

    def _is_newer_than_result(self, file: Path) -> bool:
        return _seconds_after(self.folder / RESULT, file) > _COPYING_S


def _read_our_result(folder: Path) -> dict[str, Any] | None:
    """None if there is no result.json, or it is someone else's."""
    with suppress(SunvaneError):
        result = read_result(folder)
        if "sunvane" in result and isinstance(result.get("command"), str):
            return result
    return None


def _stamped_entries(folder: Path, command: str) -> list[Entry]:
    """Empty unless the folder is a step of a study, as the study left it."""
    try:
        text = (folder / _STAMP).read_text(encoding="utf-8")
    except (OSError, ValueError):
        return []
    if not _STAMP_TEXT.fullmatch(text):
        return []
    names = {_name_of(file, folder) for file in _files_of(command, folder)} | {RESULT}
    entries = [Entry(_STAMP, str(checksum(folder / _STAMP)), command)]
    for line in text.split("\n")[1:]:
        sha256, _, name = line.partition(" ")
        if name in names:
            entries.append(Entry(name, sha256, command))
    return entries


def _files_of(command: str, folder: Path) -> list[Path]:
    """The files in a folder that are named like those of a command."""
    patterns = _FILES_OF_COMMANDS.get(command, ())
    return [path for pattern in patterns for path in folder.glob(pattern) if path.is_file()]


def _written_with(witness: Path, files: list[Path]) -> list[Path]:
    """Those files that are as old as the witness, and look as ours do."""
    as_old = [file for file in files if abs(_seconds_after(witness, file)) <= _ONE_RUN_S]
    return [file for file in as_old if _opening_holds(file, _TEXTS_OF_OPTIONAL_FILES.get(file.name, b""))]


def _opening_holds(file: Path, text: bytes) -> bool:
    with suppress(OSError), file.open("rb") as stream:
        return text in stream.read(_OPENING_BYTES)
    return False


def _seconds_after(earlier: Path, later: Path) -> float:
    return later.stat().st_mtime - earlier.stat().st_mtime


def _name_of(file: Path, folder: Path) -> str:
    return file.relative_to(folder).as_posix()
