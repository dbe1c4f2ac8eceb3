"""The `sunvane` command."""

import atexit
import gc
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module, metadata
from pathlib import Path

from sunvane._errors import SunvaneError
from sunvane._parallel import collect_rarely, sharing
from sunvane._wording import command_wording

# Each command's purpose, and an example.
_COMMANDS = {
    "study": (
        "run every step from one file, and write a report",
        "data=miami models.solar=[ridge] models.wind_speed=[] sensitivity=null",
    ),
    "inspect": ("show what a weather or load file holds, and write it as a clean table", "data=sand_point"),
    "fetch": (
        "download a place's weather from NASA POWER or PVGIS",
        "source=pvgis site.latitude=2.8 site.longitude=104",
    ),
    "assess": ("report on a site's wind: distributions, shear, power density and turbine yields", "data=sand_point"),
    "train": (
        "fit a model of sun or wind, and score it on rows it did not see",
        "task=solar data=miami model=ridge split=blocks out=sun",
    ),
    "evaluate": ("score a saved model, or rank the tracked runs", "task=solar"),
    "predict": ("apply a saved model to new rows", "model=sun/model data=greensboro"),
    "map": ("map the wind over a region, from a network of stations", "model=net cells=2000"),
    "export": ("turn predictions into weather years, for size and for HOMER", "solar=sun data=miami years=3 out=years"),
    "init": ("copy an example case, to edit into your own", "out=project"),
    "simulate": ("run one system through a year, hour by hour", "case=tioman"),
    "size": ("search for the cheapest system that is reliable enough", "weather.name=miami case.turbine=null"),
    "cost": ("find what a model's errors cost, by sizing on its predictions", "solar=sun data=miami case.turbine=null"),
    "sensitivity": ("size again as prices and resources change", "vary=[fuel_price] case.turbine=null"),
    "adequacy": ("find how reliable a generating system is, and what wind adds to it", "case=rbts_mersing"),
    "ui": ("serve MLflow's page on 127.0.0.1", "port=5000"),
}
_OPTIONS = """[KEY=VALUE ...]
  -m                 run one job for each value of KEY=A,B
  --config-dir DIR   add your own choices, such as DIR/model/mine.yaml for model=mine
  workers=N          use so many of this machine's cores; all by default
  scheduler=ADDRESS  share the work out on a Dask cluster"""
_HELP_FLAGS, _SWEEP_FLAGS = ("-h", "--help"), ("-m", "--multirun")


class _Terminated(KeyboardInterrupt):
    """SIGTERM, which unwinds and cleans up the way Ctrl-C does."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 0, 2 for a user's mistake, 130 or 143 if it was stopped."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"  # read when MLflow is imported
    if argv is None:  # the process is ours
        collect_rarely()
        atexit.register(gc.freeze)  # or Python spends a second on the way out, collecting the libraries
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every console can show W/m²
    try:
        with _sigterm_unwinds(), command_wording():
            _dispatch(arguments)
    except SunvaneError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader left, as `head` does; spare it the flush at exit too
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt as stop:
        print("Stopped before the end.", file=sys.stderr)
        return 128 + (signal.SIGTERM if isinstance(stop, _Terminated) else signal.SIGINT)
    return 0


def _dispatch(arguments: list[str]) -> None:
    command, *rest = arguments or ["--help"]
    if command in _HELP_FLAGS:
        listing = "\n".join(f"  {name:<13}{purpose}" for name, (purpose, _) in _COMMANDS.items())
        print(f"Usage: sunvane COMMAND {_OPTIONS}\n\n{listing}\n\nExample: sunvane study")
        print("`sunvane COMMAND --help` lists a command's keys.")
        return
    if command == "--version":
        print(f"sunvane {metadata.version('sunvane')}")
        return
    if command not in _COMMANDS:
        raise SunvaneError(f"Unknown command {command!r}. Choose from {', '.join(_COMMANDS)}.")

    if any(flag in rest for flag in _HELP_FLAGS):
        from sunvane.workflows.config import describe

        purpose, example = _COMMANDS[command]
        print(f"sunvane {command}: {purpose}.\n\nUsage: sunvane {command} {_OPTIONS}\n")
        print(f"Example: sunvane {command} {example}\n\n{describe(command)}")
        return

    from sunvane.workflows.config import jobs as configured_jobs
    from sunvane.workflows.execution import Job, run_jobs

    own, workers, scheduler = (_take(rest, name) for name in ("--config-dir", "workers", "scheduler"))
    if command == "study":
        rest = [argument if "=" in argument or argument[:1] == "-" else f"study={argument}" for argument in rest]
    overrides = [argument for argument in rest if argument not in _SWEEP_FLAGS]
    schema = import_module(f"sunvane.workflows.{command}").Config
    jobs = configured_jobs(
        command, schema, overrides, len(overrides) < len(rest), Path(own).expanduser() if own else None
    )
    headings = [f"\n[{n}/{len(jobs)}] {label}" if len(jobs) > 1 else "" for n, (label, _) in enumerate(jobs, start=1)]
    with sharing(workers or os.environ.get("SUNVANE_WORKERS"), scheduler or os.environ.get("SUNVANE_SCHEDULER")):
        run_jobs([Job(command, config, heading) for (_, config), heading in zip(jobs, headings, strict=True)])


def _take(arguments: list[str], name: str) -> str | None:
    """Remove an option that every command has, and return its value."""
    for place, argument in enumerate(arguments):
        if argument.startswith(f"{name}="):
            return arguments.pop(place).partition("=")[2]
        if argument == name and name.startswith("-") and place + 1 < len(arguments):
            del arguments[place]
            return arguments.pop(place)
    return None


@contextmanager
def _sigterm_unwinds() -> Iterator[None]:
    def unwind(*_: object) -> None:
        raise _Terminated

    if threading.current_thread() is not threading.main_thread():  # only that thread may set handlers
        yield
        return
    previous = signal.signal(signal.SIGTERM, unwind)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
