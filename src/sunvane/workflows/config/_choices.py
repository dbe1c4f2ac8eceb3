"""The built-in defaults and options in conf/."""

from pathlib import Path

import yaml

from sunvane._files import bundled


def describe(command: str) -> str:
    """The help of a command: its groups' choices, then its commented defaults."""
    choices = [f"  {group}={'|'.join(options_of(group))}" for group in groups_of(command)]
    return "\n\n".join(filter(None, ["\n".join(choices), _defaults_text(command).rstrip()]))


def _defaults_text(command: str) -> str:
    return (bundled("conf") / f"{command}.yaml").read_text(encoding="utf-8")


def groups_of(command: str) -> list[str]:
    entries = yaml.safe_load(_defaults_text(command)).get("defaults", [])
    return [key.split()[-1] for entry in entries if isinstance(entry, dict) for key in entry]


def options_of(group: str, own: Path | None = None) -> list[str]:
    folders = [bundled("conf"), *([own] if own else [])]
    return sorted({path.stem for folder in folders for path in (folder / group).glob("[!_]*.yaml")})
