"""Numbers, with either decimal mark, and the words that stand for no value."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sunvane._errors import SunvaneError, warn
from sunvane.readers._options import Options
from sunvane.readers._sheet import Column, Sheet, distinct, override

_NO_VALUE = re.compile(r"[-–—?*/.x_ ]*|na|nan|n/a|n\.a\.|nd|null|none|nil|missing|m|no data|#[a-z/0]+[!?]?|<na>")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 is about one, or about a thousand
_GROUPED = {
    "point": re.compile(r"[-+]?\d{1,3}(,\d{3})+(\.\d*)?"),
    "comma": re.compile(r"[-+]?\d{1,3}(\.\d{3})+(,\d*)?"),
}
_EVIDENCE_ROWS = 3000
_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
_COMPASS = {point: 22.5 * place for place, point in enumerate(_POINTS.split())}


class Numbers:
    """Reads a sheet's columns. The decimal mark that some cells show settles those that could have either."""

    def __init__(self, sheet: Sheet, columns: Sequence[Column], options: Options) -> None:
        self._sheet, self._options = sheet, options
        self._quick = {column: _cast(column.cells) for column in columns}
        self._mark = options.decimal
        if self._mark is None and any(values is None for values in self._quick.values()):
            texts = (
                text
                for column in columns
                if _is_text(column.cells)
                for text in distinct(column.cells[:_EVIDENCE_ROWS])[0]
            )
            marks = {_mark_shown(_cleaned(text)) for text in texts} - {None}
            self._mark = marks.pop() if len(marks) == 1 else "mixed" if marks else None

    def of(self, column: Column, is_direction: bool = False) -> np.ndarray:
        values = self._quick[column]
        if values is None or (self._mark == "comma" and _is_text(column.cells)):
            values = self._with_commas(column) if self._mark == "comma" and _is_text(column.cells) else None
        if values is None:
            values = self._parse(column, _COMPASS | {"calm": np.nan, "vrb": np.nan} if is_direction else {})
        declared = [str(code) for code in (*self._sheet.missing, *self._options.missing)]
        codes = [float(code) for code in declared if _PLAIN.fullmatch(code)]
        return np.where(np.isin(values, codes), np.nan, values) if codes else values

    def _with_commas(self, column: Column) -> np.ndarray | None:
        if pc.any(pc.match_substring(column.cells, ".")).as_py():
            return None
        return _cast(pc.replace_substring(column.cells, ",", "."))

    def _parse(self, column: Column, words: dict[str, float]) -> np.ndarray:
        words = words | {_cleaned(str(word)): np.nan for word in self._options.missing}
        texts, places = distinct(column.cells)
        values, grouped = np.empty(len(texts)), None
        for place, original in enumerate(texts):
            text = _cleaned(original)
            mark = self._mark if _EITHER.fullmatch(text) or self._options.decimal else _mark_shown(text)
            if text in words or _NO_VALUE.fullmatch(text):
                values[place] = words.get(text, np.nan)
                continue
            if _EITHER.fullmatch(text) and (mark == "mixed" or (mark is None and "," in text)):
                raise SunvaneError(
                    f"{self._holds(column, original, places == place)}, which could have decimals or thousands. "
                    "Add data.decimal=comma or data.decimal=point."
                )
            if _GROUPED[mark or "point"].fullmatch(text):
                text, grouped = text.replace("." if mark == "comma" else ",", ""), original
            text = text.replace(",", ".") if mark == "comma" else text
            if not _PLAIN.fullmatch(text):
                raise SunvaneError(
                    f"{self._holds(column, original, places == place)}, which is not a number. Mend it or, if it "
                    f"stands for no value, add {override('missing', [original[:40]])}."
                )
            values[place] = float(text)
        if grouped and not self._options.decimal:
            warn(
                f"{self._sheet.source}: in column {column.name!r}, {grouped!r} and the like were read as thousands, "
                f"since other cells have a decimal {self._mark}."
            )
        return values[places]

    def _holds(self, column: Column, text: str, rows: np.ndarray) -> str:
        return f"{self._sheet.where(int(rows.argmax()))}: column {column.name!r} holds {text[:40]!r}"


def _is_text(cells: pa.Array) -> bool:
    return bool(pa.types.is_string(cells.type))


def _cast(cells: pa.Array) -> np.ndarray | None:
    """The quick way, for cells that are plain numbers or empty."""
    if _is_text(cells):
        cells = pc.ascii_trim_whitespace(cells)
        cells = pc.if_else(pc.equal(pc.binary_length(cells), 0), None, cells)
    try:
        cells.slice(0, 1000).cast(pa.float64(), safe=False)  # a failure costs as much as a success
        return np.asarray(cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return None


def _cleaned(text: str) -> str:
    text = re.sub(r"^'|^=\"|\"$|\s*%$", "", unicodedata.normalize("NFKC", text).lower()).replace("−", "-").strip()
    return re.sub(r"(?<=\d)[\s'’](?=\d{3}(?!\d))", "", text)


def _mark_shown(text: str) -> str | None:
    if _EITHER.fullmatch(text) or not re.fullmatch(r"[-+]?[\d.,]*\d[.,]?(e[-+]?\d+)?", text):
        return None
    marks = re.findall("[.,]", text)
    if not marks:
        return None
    is_decimal = marks.count(marks[-1]) == 1  # only thousands are marked twice
    return "comma" if (marks[-1] == ",") == is_decimal else "point"
