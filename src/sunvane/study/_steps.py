"""A study's steps, and the plain way to run them. The command's runner also keeps them on disk, to use again."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sunvane._errors import noting_warnings
from sunvane.results import Result


@dataclass
class FinishedStep:
    """`run_id` is that of its MLflow run, if it has one. It `is_reused` if an earlier study did the work."""

    name: str
    result: Result
    warnings: list[str]
    run_id: str | None = None
    is_reused: bool = False


@dataclass
class Step:
    """One call of the library.

    Attributes
    ----------
    name : unique in the study, such as "train_solar_anfis".
    command : the command that does the same work by itself, or "resize", which only a study does.
    work : the call, with its arguments.
    inputs : the earlier steps whose results it reads, each under the command's key for it, such as "solar".
    settings : what the study has worked out for it, such as the number of `years`.
    """

    name: str
    command: str
    work: Callable[[], Result]
    inputs: Mapping[str, FinishedStep] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)


class StepRunner:
    """Does each step's work, here and now, and keeps its result in memory."""

    def run_all(self, steps: Sequence[Step]) -> list[FinishedStep]:
        """The steps do not depend on each other."""
        return [self.run(step) for step in steps]

    def skip(self, name: str, reason: str) -> None:
        """Told of a planned step that has turned out not to matter."""

    def run(self, step: Step) -> FinishedStep:
        with noting_warnings() as messages:
            result = step.work()
        return FinishedStep(step.name, result, messages)
