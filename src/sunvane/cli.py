"""The `sunvane` command."""

import io
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module, metadata

from sunvane._errors import SunvaneError

_COMMANDS = {
    "inspect": "show what a weather or load file holds, and write it as a clean table",
    "fetch": "download a place's weather from NASA POWER or PVGIS",
    "assess": "report on a site's wind: distributions, shear, power density and turbine yields",
    "train": "fit a model of sun or wind, and score it on rows it did not see",
    "evaluate": "score a saved model, or rank the tracked runs",
    "predict": "apply a saved model to new rows",
    "map": "map the wind over a region, from a network of stations",
    "export": "turn predictions into the weather file that simulate and size read",
    "init": "copy an example case, to edit into your own",
    "simulate": "run one system through a year, hour by hour",
    "size": "search for the cheapest system that is reliable enough",
    "sensitivity": "size again as prices and resources change",
    "adequacy": "find how reliable a generating system is, and what wind adds to it",
    "ui": "serve MLflow's page on 127.0.0.1",
}
_HELP_FLAGS, _SWEEP_FLAGS = ("-h", "--help"), ("-m", "--multirun")


class _Terminated(KeyboardInterrupt):
    """SIGTERM, which unwinds and cleans up the way Ctrl-C does."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status: 0, 2 for a user's mistake, 130 or 143 if it was stopped."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"  # read when MLflow is imported
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every console can show W/m²
    try:
        with _sigterm_unwinds():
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
        listing = "\n".join(f"  {name:<13}{purpose}" for name, purpose in _COMMANDS.items())
        print(f"Usage: sunvane COMMAND [-m] [KEY=VALUE ...]\n\n{listing}\n\n`sunvane COMMAND --help` lists its keys.")
        return
    if command == "--version":
        print(f"sunvane {metadata.version('sunvane')}")
        return
    if command not in _COMMANDS:
        raise SunvaneError(f"Unknown command {command!r}. Choose from {', '.join(_COMMANDS)}.")

    from sunvane.workflows import _config

    if any(flag in rest for flag in _HELP_FLAGS):
        print(f"sunvane {command}: {_COMMANDS[command]}.\n\n{_config.describe(command)}")
        return
    workflow = import_module(f"sunvane.workflows.{command}")
    overrides = [argument for argument in rest if argument not in _SWEEP_FLAGS]
    jobs = _config.jobs(command, workflow.Config, overrides, sweep=len(overrides) < len(rest))
    for number, (label, config) in enumerate(jobs, start=1):
        if len(jobs) > 1:
            print(f"\n[{number}/{len(jobs)}] {label}", flush=True)
        workflow.run(config)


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
