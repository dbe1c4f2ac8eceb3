"""The same as `sunvane train`."""

import sys

from sunvane.cli import main

if __name__ == "__main__":
    sys.exit(main(["train", *sys.argv[1:]]))
