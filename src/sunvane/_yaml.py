"""Read a user's YAML file: a case, a study or an experiment."""

import codecs
import re
from pathlib import Path
from typing import Any

import yaml

from sunvane._errors import SunvaneError

_PASTED_SPACES = re.compile(r"(?m)(^|[:,-])[ \xa0]+")  # text from a web page is laid out with no-break spaces


def read_yaml(path: Path, label: str) -> Any:
    """The file's content as plain dictionaries and lists. `label` names the file in messages."""
    try:
        raw = path.read_bytes()
        is_utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = raw.decode("utf-16" if is_utf16 else "utf-8-sig")
        return yaml.safe_load(_PASTED_SPACES.sub(lambda match: match[0].replace("\xa0", " "), text))
    except UnicodeDecodeError:
        raise SunvaneError(f"{label} is not UTF-8 text. Save it as UTF-8.") from None
    except (OSError, ValueError, yaml.YAMLError) as error:
        raise SunvaneError(f"Cannot read {label}: {' '.join(str(error).split())}") from None
