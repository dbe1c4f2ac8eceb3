import warnings

import pytest

from sunvane import SunvaneWarning
from sunvane.readers import read_table


@pytest.fixture
def read(tmp_path):
    """Reads text, bytes or a path. The last call's warnings are joined in `read.said`."""

    def read(content, name="file.csv", **options):
        if isinstance(content, str | bytes):
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
            content = tmp_path / name
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", SunvaneWarning)
            table = read_table(content, **options)
        read.said = "\n".join(str(warning.message) for warning in caught)
        return table

    return read
