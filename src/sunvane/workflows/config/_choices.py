"""The built-in defaults and options in conf/."""

from pathlib import Path

import yaml

from sunvane._files import bundled


def describe(command: str) -> str:
    """The help of a command: its groups' options, and then its commented defaults."""
    defaults = _defaults_text(command).rstrip()
    choices = [f"  {group}={'|'.join(options_of(group))}" for group in groups_of(command)]
    if not choices:
        return defaults
    return "\n".join([*choices, "", defaults])


def groups_of(command: str) -> list[str]:
    """The keys of a command that pick a file from a folder of conf/, as `model` does."""
    groups = []
    for entry in yaml.safe_load(_defaults_text(command)).get("defaults", []):
        if isinstance(entry, dict):
            groups += [key.split()[-1] for key in entry]  # a word such as "optional" may come first
    return groups


def options_of(group: str, own_folder: Path | None = None) -> list[str]:
    """The names that a group can take: the built-in ones, and those in the user's folder."""
    files = list((bundled("conf") / group).glob("[!_]*.yaml"))
    if own_folder is not None:
        files += (own_folder / group).glob("[!_]*.yaml")
    return sorted({file.stem for file in files})


def _defaults_text(command: str) -> str:
    return (bundled("conf") / f"{command}.yaml").read_text(encoding="utf-8")
