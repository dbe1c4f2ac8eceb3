"""Move finished files into a user's folder."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sunvane._files import atomic_path


@contextmanager
def publishing(folder: Path) -> Iterator[Path]:
    """Yield an empty draft folder. What is written there reaches `folder` only if the block succeeds."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as draft:
        yield Path(draft)
        for file in sorted(Path(draft).iterdir()):
            with atomic_path(folder / file.name) as target:
                file.rename(target)
