"""`sunvane init`."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from sunvane._errors import SunvaneError
from sunvane._files import bundled
from sunvane.workflows.output import recording


@dataclass
class Config:
    case: str
    out: str | None


def run(config: Config) -> None:
    cases = {file.stem: file for file in sorted((bundled("conf") / "case").glob("*.yaml"))}
    if config.case not in cases:
        raise SunvaneError(f"Unknown case {config.case!r}. Choose from {', '.join(cases)}.")
    copy = Path(str(config.out), "case.yaml")
    if taken := [file for file in (copy, copy.with_name("result.json")) if file.exists()]:
        raise SunvaneError(f"{taken[0]} exists, and would be replaced. Choose another out.")
    with recording("init", config, track=False) as record:
        shutil.copyfile(cases[config.case], record.folder / copy.name)
    print(f"Edit {copy}, then run: sunvane size case={copy}")
