"""Hand a file to pvlib.

pvlib reads the formats with fields at fixed places. Those that are CSV go through our own splitting, which also takes
a file that a spreadsheet has saved again, a zone such as 5.5, and steps shorter than an hour. The tests hold what we
read to what pvlib reads.
"""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def as_file(content: bytes) -> Iterator[str]:
    """The path of a passing copy, for a reader that takes nothing else."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "records.txt")
        file.write_bytes(content)
        yield str(file)
