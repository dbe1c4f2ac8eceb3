# TEMPORARY: import from sunvane.readers.files
from sunvane.readers.files import read_list  # noqa: F401
