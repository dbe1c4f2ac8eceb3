"""How a message names a setting: as a key on the command line, or as an argument in Python."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_SITE_UNITS = {"latitude": "DEGREES", "longitude": "DEGREES", "altitude": "METRES", "utc_offset": "HOURS"}

_in_command: ContextVar[bool] = ContextVar("in_command", default=False)
_section: ContextVar[str] = ContextVar("section", default="data")


@contextmanager
def command_wording(enabled: bool = True) -> Iterator[None]:
    """Inside, messages name the keys of commands."""
    token = _in_command.set(enabled)
    try:
        yield
    finally:
        _in_command.reset(token)


@contextmanager
def reading_section(section: str) -> Iterator[None]:
    """Inside, a command's messages put the reader's keys under `section`, such as "weather" or "load"."""
    token = _section.set(section)
    try:
        yield
    finally:
        _section.reset(token)


def in_command() -> bool:
    """Whether the user typed a command, rather than calling Python."""
    return _in_command.get()


def spelled(key: str, argument: str) -> str:
    """What the user would write: `key` in a command, and `argument` in Python."""
    return key if in_command() else argument


def site_setting(*names: str) -> str:
    """How to give parts of the site: "site.latitude=DEGREES", or "site=Site(latitude=DEGREES)"."""
    pairs = [f"{name}={_SITE_UNITS[name]}" for name in names]
    keys = " ".join(f"site.{pair}" for pair in pairs)
    return spelled(keys, f"site=Site({', '.join(pairs)})")


def reader_option(name: str, value: object = None, section: str | None = None) -> str:
    """An option of the reader, with a value if one is given: "data.step=day", or "step='day'".

    A value in capitals, such as METRES, stands for the user's own, and is not quoted.
    """
    key = f"{section or _section.get()}.{name}"
    if value is None:
        return spelled(key, name)
    is_placeholder = isinstance(value, str) and value.isupper()
    in_python = value if is_placeholder else repr(value)
    return spelled(f"{key}={value}", f"{name}={in_python}")
