"""Plain forms of a name, in which its many spellings can be compared."""

import re
import unicodedata
from collections.abc import Mapping

BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")

_HISTORY = re.compile(
    r"\b(converted|moved|shifted|originally|formerly|previously|umgerechnet|convertid[oa]s?|convertie?s?)\b",
    re.IGNORECASE,
)
_SPELLED_OUT = {
    "Â": "",  # what stands before ° and ² when UTF-8 is read as a Windows code page
    "°": " deg ",
    "º": " deg ",
    "˚": " deg ",
    "%": " pct ",
}


def to_ascii(text: str) -> str:
    """The text without accents, and with ° and % spelled out."""
    for sign, word in _SPELLED_OUT.items():
        text = text.replace(sign, word)
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def tells_history(text: str) -> bool:
    """Whether a remark says how the values once were, as in "converted from knots"."""
    return _HISTORY.search(text) is not None


def letters_and_digits(text: str) -> str:
    """The text in lower-case ASCII, without spaces or punctuation."""
    return re.sub(r"[^a-z0-9]", "", to_ascii(text).lower())


def look_up(letters: str, vocabulary: Mapping[str, tuple[str, ...]]) -> str | None:
    """The first term of which one pattern matches all the letters."""
    for term, patterns in vocabulary.items():
        if re.fullmatch("|".join(patterns), letters):
            return term
    return None
