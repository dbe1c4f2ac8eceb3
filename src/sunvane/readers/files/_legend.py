"""The lines above or below a table that explain its columns."""

import re
from dataclasses import replace

from sunvane.readers._sheet import Sheet, cell_text

_MAX_FOOTER_ROWS = 80
_MAX_CELLS_OF_NOTE = 4
_MAX_LINE_CHARACTERS = 1000
_MIN_NAME_CHARACTERS_BEFORE_SPACE = 2
# A name and its description, as in "WS: wind at 10 m", "WS = ...", "WS - ..." and "3. WS (m/s) ...".
_LEADING_MARKS = re.compile(r"^[\s#*%!/;\"'-]*(?:\d{1,2}[.)]\s+)?")
_SEPARATOR = re.compile(r"\s*[:=]\s*(?:-\s+)?|\s+[-–]\s+|\s*(?=[(\[])")
_NAME_IN_UNIT = re.compile(r"(?P<name>[^\s,:;]+) (?P<unit>in [^,;]+)")


def with_legend(sheet: Sheet) -> Sheet:
    """The sheet, with the description of each column that a line of its title or its footer explains."""
    lines = [_line_of(row) for row in (*sheet.title, *_footer(sheet))]
    lines = [line for line in lines if line]
    if not lines:
        return sheet
    units = {pair["name"].casefold(): pair["unit"] for line in lines for pair in _NAME_IN_UNIT.finditer(line)}
    columns = []
    for column in sheet.columns:
        descriptions = [description_in(line, column.name) for line in lines]
        descriptions = [text for text in (column.description, *descriptions) if text]
        description = descriptions[0] if descriptions else units.get(column.name.casefold(), "")
        columns.append(replace(column, description=description))
    return replace(sheet, columns=columns)


def description_in(line: str, name: str) -> str:
    """What the line says about the column of that name, if it begins with it. Else ""."""
    line = _LEADING_MARKS.sub("", line)
    if not name or name.isdecimal() or not line.casefold().startswith(name.casefold()):
        return ""
    rest = line[len(name) :]
    separator = _SEPARATOR.match(rest)
    if separator:
        description = rest[separator.end() :]
    elif rest.startswith(" ") and line.startswith(name) and _is_abbreviation(name):
        description = rest  # after an ordinary word, it would be the rest of a sentence
    else:
        return ""
    return description.strip() if re.search(r"[^\W\d]|%", description) else ""


def _is_abbreviation(name: str) -> bool:
    is_word = name.isalpha() and name.istitle()
    return len(name) >= _MIN_NAME_CHARACTERS_BEFORE_SPACE and not is_word


def _line_of(row: list[str]) -> str:
    """A legend may be a small table of its own, or a sentence that the file's delimiter has cut."""
    first, *others = [cell for cell in row if cell] or [""]
    is_lone_name = bool(others) and re.fullmatch(r"[#\s]*[^\s:=]+", first) is not None
    line = f"{first}: {' '.join(others)}" if is_lone_name else ", ".join([first, *others])
    return line[:_MAX_LINE_CHARACTERS]


def _footer(sheet: Sheet) -> list[list[str]]:
    """The last rows, as far back as they hold words and no numbers."""
    rows: list[list[str]] = []
    for row in range(sheet.row_count - 1, max(sheet.row_count - _MAX_FOOTER_ROWS, 0), -1):
        cells = [text for column in sheet.columns if (text := cell_text(column.cells[row]))]
        if len(cells) > _MAX_CELLS_OF_NOTE or not all(re.search(r"[^\W\d]|%", cell) for cell in cells):
            break
        rows.insert(0, cells)
    return rows
