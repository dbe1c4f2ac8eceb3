"""`sunvane study`: every step from one file, each kept in a folder of its own and used again while nothing changes."""

from sunvane.workflows.study._command import run
from sunvane.workflows.study._config import Config
