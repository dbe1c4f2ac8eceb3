"""The lines of a title or a footer that may say something about a table's times."""

import re
from collections.abc import Sequence
from itertools import pairwise

from sunvane.readers._sheet import Column, Sheet
from sunvane.readers.columns import tells_history, time_role, to_ascii

# What follows these words is about the file, and not about its rows.
ABOUT_THE_FILE = re.compile(
    r"creat|generat|export(ed| (time|date))|download|print|issued|updated|modified|retriev|accessed|produced|"
    r"requested|saved|erstellt|erzeugt|generado|creado|\bcree|genere|gerado|criado"
)
_MAX_LINE_CHARACTERS = 1000
_MAX_LINES = 600


def title_lines(sheet: Sheet, time_columns: Sequence[Column], notes: Sequence[list[str]] = ()) -> list[str]:
    """A row of names above a row of values gives a line for each pair. The legends of other columns are left out,
    and so are lines that say how the times once were.

    `notes` are the rows below the header that are no records.
    """
    lines = [", ".join(cell for cell in row if cell) for row in (*sheet.title, *notes)]
    for names, values in pairwise(sheet.title):
        is_key_and_value = len([name for name in names if name]) <= 2
        if not is_key_and_value and not re.search(r"[\d:=]", "".join(names)):
            lines += [f"{name}: {value}" for name, value in zip(names, values, strict=False)]
    other_names = [column.name for column in sheet.columns if column not in time_columns]
    other_names = [re.escape(name) for name in other_names if re.search(r"[^\W\d]", name) and not time_role(name)]
    if other_names and lines:
        legend = re.compile(rf"\W*({'|'.join(other_names)})( *[:=(\[]| +-|  |, )")
        lines = [line for line in lines if not legend.match(line) or re.match(r"\W*(station|site)", line.lower())]
    return [line[:_MAX_LINE_CHARACTERS] for line in lines[:_MAX_LINES] if not tells_history(line)]


def words_of_name(name: str) -> str:
    """A name such as "PeriodEnd" or "period_end" as plain words: "period end"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name[:_MAX_LINE_CHARACTERS])
    return plain(spaced)


def plain(text: str) -> str:
    """In lower case and without accents."""
    return to_ascii(text.replace("−", "-").replace("–", "-").replace("’", "'")).lower()
