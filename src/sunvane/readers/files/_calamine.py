"""A program that turns an xls, xlsb or ods workbook into rows, within a limit on its memory.

Calamine lays out a whole worksheet at once, with every cell up to the farthest, and ends its process if that fails. So
it gets a process of its own. Its arguments are the workbook's path and the limit in bytes. Out go, one
pickle at a time, each worksheet's title, its rows, and None.
"""

import pickle
import sys
from contextlib import suppress

PASSWORD_STATUS = 3
MEMORY_STATUS = 4

_BYTES_FOR_PYTHON = 2**27


def _limit_memory(size_bytes: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # there is a lower limit already
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (size_bytes, size_bytes))


def _write_rows(path: str) -> None:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

    try:
        workbook = CalamineWorkbook.from_path(path)
    except PasswordError:
        sys.exit(PASSWORD_STATUS)
    for entry in workbook.sheets_metadata:
        if entry.typ != SheetTypeEnum.WorkSheet:
            continue
        worksheet = workbook.get_sheet_by_name(entry.name)
        pickle.dump(entry.name, sys.stdout.buffer)
        for row in worksheet.to_python(skip_empty_area=False):
            pickle.dump(row, sys.stdout.buffer)
        pickle.dump(None, sys.stdout.buffer)


if __name__ == "__main__":
    _limit_memory(int(sys.argv[2]) + _BYTES_FOR_PYTHON)
    try:
        _write_rows(sys.argv[1])
    except MemoryError:
        sys.exit(MEMORY_STATUS)
