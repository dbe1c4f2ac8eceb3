"""The same as `sunvane evaluate`."""

import sys

from sunvane.cli import main

if __name__ == "__main__":
    sys.exit(main(["evaluate", *sys.argv[1:]]))
