"""Replace a set of files, so that either all of them change or none does."""

import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from sunvane._files import exchange
from sunvane.results._drafts import Draft, remove_if_empty
from sunvane.results._json import RESULT
from sunvane.results._manifest import MANIFEST, Manifest, file_names_in


class ReplacementError(Exception):
    """A file could not be changed. `is_undone` says whether the folder is as it was before."""

    def __init__(self, file: Path, cause: OSError, is_undone: bool) -> None:
        super().__init__(f"Cannot write {file}: {cause.strerror or cause}")
        self.is_undone = is_undone


@dataclass
class Replacement:
    """Changes to a folder, each with the step that undoes it. The draft's own files stay where they are."""

    folder: Path
    draft: Draft
    _undo_steps: list[Callable[[], object]] = field(default_factory=list)
    _current_name: str = ""
    _spare_count: int = 0

    @contextmanager
    def all_or_nothing(self) -> Iterator[None]:
        """If the block fails, or is stopped, its changes are undone."""
        try:
            yield
        except OSError as error:
            raise ReplacementError(self.folder / self._current_name, error, self._undo()) from None
        except BaseException:
            self._undo()
            raise

    def write_manifest(self, manifest: Manifest) -> None:
        self._current_name = MANIFEST
        file = self._spare_path()
        manifest.write(file)
        self._put(file, MANIFEST)

    def replace_files(self, new_names: Sequence[str], stale_names: Sequence[str]) -> None:
        """Bring the draft's files in, and take the stale ones out."""
        # result.json leaves first and arrives last, so where it exists the files beside it are its own.
        if RESULT in new_names:
            self._remove(RESULT)
        done: set[str] = set()
        for subfolder in sorted(path.name for path in self.draft.files.iterdir() if path.is_dir()):
            done |= self._swap_subfolder(subfolder, {*new_names, *stale_names})
        for name in stale_names:
            if name not in done:
                self._remove(name)
        for name in sorted(new_names, key=lambda name: name == RESULT):
            if name not in done:
                self._current_name = name
                self._put(self._duplicate(self.draft.files / name), name)

    def _swap_subfolder(self, subfolder: str, changing_names: set[str]) -> set[str]:
        """Replace a folder such as model/ in one step, if that is possible. Returns the names that this settles."""
        self._current_name = subfolder
        target = self.folder / subfolder
        names = {name for name in changing_names if name.startswith(f"{subfolder}/")}
        if not _holds_only(target, {name.removeprefix(f"{subfolder}/") for name in names}):
            return set()
        staged = shutil.copytree(self.draft.files / subfolder, self._spare_path(), copy_function=_link_or_copy)
        if not target.exists():
            staged.rename(target)
            self._undo_steps.append(partial(target.rename, staged))
        elif exchange(staged, target):
            self._undo_steps.append(partial(exchange, staged, target))
        else:
            return set()
        return names

    def _put(self, file: Path, name: str) -> None:
        target = self.folder / name
        for folder in reversed(target.parents[: name.count("/")]):
            if not folder.exists():
                folder.mkdir()
                self._undo_steps.append(partial(remove_if_empty, folder))
        if target.exists():
            undo_step: Callable[[], object] = partial(_restore, self._duplicate(target), target)
        else:
            undo_step = target.unlink
        file.replace(target)
        self._undo_steps.append(undo_step)

    def _remove(self, name: str) -> None:
        self._current_name = name
        target = self.folder / name
        if target.exists():
            backup = target.rename(self._spare_path())
            self._undo_steps.append(partial(_restore, backup, target))

    def _duplicate(self, file: Path) -> Path:
        duplicate = self._spare_path()
        _link_or_copy(file, duplicate)
        return duplicate

    def _spare_path(self) -> Path:
        self._spare_count += 1
        return self.draft.root / f"spare_{self._spare_count}"

    def _undo(self) -> bool:
        """It stops at a step that fails, and so leaves a state that the manifest knows."""
        try:
            while self._undo_steps:
                undo_step = self._undo_steps.pop()
                undo_step()
        except OSError:
            return False
        return True


def _holds_only(folder: Path, names: set[str]) -> bool:
    """Whether nothing else, not even an empty folder, would go with the folder."""
    if not folder.exists():
        return True
    has_empty_folder = any(path.is_dir() and not any(path.iterdir()) for path in folder.rglob("*"))
    return set(file_names_in(folder)) <= names and not has_empty_folder


def _link_or_copy(source: str | Path, target: str | Path) -> None:
    try:
        os.link(source, target)
    except OSError:  # not every file system has hard links
        shutil.copy2(source, target)


def _restore(backup: Path, target: Path) -> None:
    try:
        backup.replace(target)
    except OSError:  # a program may have opened the name in a way that allows writing, but no rename
        target.unlink(missing_ok=True)  # it may be a hard link to the draft's file
        shutil.copy2(backup, target)
