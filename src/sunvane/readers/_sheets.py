"""From a file's bytes to its sheets, whatever its format."""

from collections.abc import Iterable

from sunvane._errors import SunvaneError
from sunvane._wording import reader_option
from sunvane.readers._options import Options, warn_of_unused_options
from sunvane.readers._remedies import quoted_option
from sunvane.readers._sheet import Sheet
from sunvane.readers.columns import find_candidates
from sunvane.readers.files import (
    FileContent,
    Text,
    decode,
    is_parquet,
    is_workbook,
    read_delimited,
    read_parquet,
    read_worksheets,
    unpivot,
    with_title_facts,
)
from sunvane.readers.providers import read_provider_file
from sunvane.timeseries import Site


def sheets_of(files: Iterable[FileContent], options: Options, site: Site | None = None) -> list[Sheet]:
    sheets = []
    has_workbook = False
    for file in files:
        sheets += read_sheets(file, options, site)
        has_workbook = has_workbook or is_workbook(file.content)
    if not has_workbook:
        warn_of_unused_options(options, ["sheet"], "on a file that is no workbook")
    return sheets


def read_sheets(file: FileContent, options: Options, site: Site | None = None) -> list[Sheet]:
    """Only a workbook gives more than one. `site` chooses the point of a grid."""
    source, content = file
    if is_workbook(content):
        return _read_workbook(source, read_worksheets(source, content), options)
    if is_parquet(content):
        return [in_long_form(read_parquet(source, content))]
    return [_read_text(decode(source, content, options.encoding), options)]


def in_long_form(sheet: Sheet) -> Sheet:
    """The sheet with a row for each time, and with what its title says of the site."""
    return with_title_facts(unpivot(sheet))


def _read_text(text: Text, options: Options) -> Sheet:
    sheet = read_provider_file(text)
    if sheet is None:
        users_names = [name for name in options.columns.values() if name and not name.isdecimal()]
        sheet = read_delimited(text, [*users_names, *options.keep])
    return in_long_form(sheet)


def _read_workbook(source: str, worksheets: dict[str, Text], options: Options) -> list[Sheet]:
    if options.sheet is not None and options.sheet in worksheets:
        return [_read_text(worksheets[options.sheet], options)]
    if options.sheet not in (None, "all"):
        raise SunvaneError(f"{source} has no sheet {options.sheet!r}. Choose from {', '.join(worksheets)}, or all.")
    if not worksheets:
        raise SunvaneError(f"{source} has no worksheet.")
    sheets = _worksheets_with_records(worksheets, options)
    if len(sheets) > 1 and options.sheet is None:
        titles = list(sheets)
        raise SunvaneError(
            f"{source} has tables on the sheets {', '.join(map(repr, titles))}. Choose one, as in "
            f"{quoted_option('sheet', titles[0])}, or join them with {reader_option('sheet', 'all')}."
        )
    return list(sheets.values())


def _worksheets_with_records(worksheets: dict[str, Text], options: Options) -> dict[str, Sheet]:
    """By title. A worksheet of notes is passed over, as is a table without any column that we read."""
    tables = {}
    errors = []
    for title, text in worksheets.items():
        try:
            tables[title] = _read_text(text, options)
        except SunvaneError as error:
            errors.append(error)
    if not tables:
        raise errors[0]
    known_tables = {title: sheet for title, sheet in tables.items() if _has_column_to_read(sheet, options)}
    return known_tables or tables


def _has_column_to_read(sheet: Sheet, options: Options) -> bool:
    has_kept_column = any(name in options.keep for name in sheet.column_names)
    return has_kept_column or bool(find_candidates(sheet, (), Options()))
