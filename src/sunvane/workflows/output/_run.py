"""What a command fills in while it works."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sunvane.results import Result, write_files


@dataclass
class Run:
    """One job's files and figures.

    Attributes
    ----------
    folder : write files here. They reach `out`, and MLflow's artifacts, only if the command succeeds.
    result : the content of result.json.
    metrics : MLflow's metrics. Nested keys are joined by "_"; a list is logged as a curve, a step for each value.
    tags : MLflow's tags.
    """

    folder: Path
    result: dict[str, Any] = field(default_factory=dict)
    metrics: dict[str, Any] = field(default_factory=dict)
    tags: dict[str, str] = field(default_factory=dict)

    def keep(self, result: Result) -> None:
        """Write a result's files, put its summary in result.json, and print it."""
        write_files(result, self.folder)
        self.result |= result.summary
        print(f"\n{result}")
