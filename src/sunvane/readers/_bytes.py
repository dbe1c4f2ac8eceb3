# TEMPORARY: import from sunvane.readers.files
from sunvane.readers.files import files_of  # noqa: F401
