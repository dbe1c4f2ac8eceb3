"""The hidden folder in which a run writes, until its files are published."""

import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from filelock import FileLock, Timeout

from sunvane.results._destination import Destination

_PREFIX = ".sunvane-draft-"
_RANDOM_DIGITS = 8
_STARTING_S = 60  # in which a run that has made its draft has surely locked it too


@dataclass(frozen=True)
class Draft:
    """It lies inside the destination, so that its files get there by a rename. Its run holds its lock."""

    root: Path

    @property
    def files(self) -> Path:
        """The folder that the run writes in. It is made once the lock is held."""
        return self.root / "files"

    def lock(self, timeout_s: float = -1) -> FileLock:
        return FileLock(self.root / "lock", timeout=timeout_s)

    def keep(self) -> Path:
        """Move the files, which could not be published, to a visible folder beside the draft. Returns that folder."""
        name = f"unsaved-{datetime.now():%Y-%m-%d-%H-%M-%S}-{self.root.name.removeprefix(_PREFIX)}"
        return self.files.rename(self.root.with_name(name))


@contextmanager
def new_draft(destination: Destination) -> Iterator[Draft]:
    """Yield an empty draft, and remove it afterwards. A destination that was made for nothing is removed too."""
    draft = Draft(destination.folder / f"{_PREFIX}{uuid.uuid4().hex[:_RANDOM_DIGITS]}")
    with ExitStack() as stack:
        try:
            if not destination.folder.exists():
                stack.callback(remove_if_empty, destination.folder)
            draft.root.mkdir(parents=True)
            stack.callback(shutil.rmtree, draft.root, ignore_errors=True)
            stack.enter_context(draft.lock())
            draft.files.mkdir()
        except OSError as error:
            raise destination.unwritable(error) from None
        yield draft


def remove_abandoned_drafts(folder: Path) -> None:
    """Remove those of runs that were killed."""
    for root in folder.glob(_PREFIX + "[0-9a-f]" * _RANDOM_DIGITS):
        if _is_abandoned(Draft(root)):
            shutil.rmtree(root, ignore_errors=True)


def remove_if_empty(folder: Path) -> None:
    """Remove a folder, unless it holds anything."""
    with suppress(OSError):
        folder.rmdir()


def _is_abandoned(draft: Draft) -> bool:
    try:
        age_s = time.time() - draft.root.stat().st_mtime
        may_be_starting = age_s < _STARTING_S and not draft.files.exists()
        if may_be_starting or draft.root.is_symlink():
            return False
        with draft.lock(timeout_s=0):
            return True
    except (Timeout, OSError):
        return False
