"""All-or-nothing replacement of the frames in a folder, by one run at a time.

The folder ends up with all the old frames or all the new ones. Hidden subfolders record how far a replacement has got,
so that the next run can recover if this one is killed:

    Hidden subfolders      State                              Recovery
    .edne-new              new frames are being drawn         delete the new frames
    .edne-new, .edne-old   old frames are being moved out     move the old frames back
    .edne-all, .edne-old   new frames are being moved in      move the remaining new frames in
    .edne-old              the replacement is complete        delete the old frames
"""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from edne.cli.files.locks import create_locked, remove_and_unlock, remove_if_abandoned
from edne.cli.signals import defer_signals
from edne.errors import InputError
from edne.sc4020.frame_files import FRAME_NAME


class FrameFolder:
    """A context manager that locks a folder, so that its frames can be replaced all at once.

    Enter it, write the new frames into the subfolder `drafts`, and call `commit`. Any folders that it had to create are
    removed on exit if they are empty.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._cleanup = ExitStack()
        self.drafts = path / ".edne-new"
        self._complete = path / ".edne-all"  # `drafts` gets this name once the old frames have been moved out.
        self._backup = path / ".edne-old"

    def __enter__(self) -> "FrameFolder":
        try:
            with defer_signals(), report_write_errors(self._path):
                self._acquire()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        with defer_signals():
            self._cleanup.close()

    def commit(self, old_frames: list[Path]) -> None:
        """Remove `old_frames` and move the drafts into the folder. On failure, roll back and raise InputError."""
        names = sorted(os.listdir(self.drafts))
        moved_in = []
        with defer_signals():
            try:
                self._backup.mkdir()
                for path in old_frames:
                    path.rename(self._backup / path.name)
                self.drafts.rename(self._complete)
                for name in names:
                    (self._complete / name).rename(self._path / name)
                    moved_in.append(name)
            except OSError as error:
                raise InputError(
                    f"{error.filename or self._path}: the new frames cannot be moved into place: {error.strerror}. "
                    f"{self._roll_back(moved_in)}"
                ) from None

    def _acquire(self) -> None:
        """Create and lock the folder, recover from any interrupted run, and create the empty `drafts` subfolder.

        Raise InputError if another run holds the lock.
        """
        missing_folders = [path for path in (self._path, *self._path.parents) if not os.path.lexists(path)]
        if not missing_folders and not self._path.is_dir():
            raise InputError(f"{self._path}: frames cannot be written there, because it is not a folder")
        for path in reversed(missing_folders):
            self._cleanup.callback(_call_ignoring_os_errors, path.rmdir)
        self._path.mkdir(parents=True, exist_ok=True)
        lock = str(self._path / ".edne-lock")
        remove_if_abandoned(lock)
        try:
            lock_file = create_locked(lock)
        except FileExistsError:
            raise InputError(
                f"{self._path}: another run is writing frames to this folder, and holds the lock {lock}. "
                "Wait for it to finish, or choose another folder with --plots."
            ) from None
        self._cleanup.callback(remove_and_unlock, lock, lock_file)
        self._recover()
        if self._backup.exists() or self._complete.exists():  # They would be mistaken for this run's own.
            raise InputError(
                f"{self._path}: an earlier run left hidden folders (.edne-*) here, and they cannot be removed. "
                "Check their permissions, or choose another folder with --plots."
            )
        self._cleanup.callback(_call_ignoring_os_errors, self._recover)
        self.drafts.mkdir()

    def _roll_back(self, moved_in: list[str]) -> str:
        """Try to undo a failed commit, and return a message that tells the user the state of the folder.

        `moved_in` names the new frames that had already been moved into the folder.
        """
        try:
            for name in moved_in:
                (self._path / name).rename(self._complete / name)
            if self._complete.exists():
                self._complete.rename(self.drafts)
            self._recover()
        except OSError:
            return (
                f"Nothing is lost: the next run will repair the folder from its hidden subfolder {self._backup.name}."
            )
        return "The folder is unchanged. Check whether a frame is open in another program."

    def _recover(self) -> None:
        """Finish or undo an interrupted replacement, as the module's docstring lists, and delete the hidden folders."""
        if self._complete.exists():
            self._move_in(self._complete)
        elif self.drafts.exists():
            self._move_in(self._backup)
        for path in (self._backup, self._complete, self.drafts, *_find_legacy_drafts(self._path)):
            shutil.rmtree(path, ignore_errors=True)

    def _move_in(self, hidden: Path) -> None:
        """Move every file from a hidden subfolder into the folder itself."""
        for path in sorted(hidden.glob("*")):
            path.rename(self._path / path.name)


def has_leftovers(folder: Path) -> bool:
    """Return True if a folder contains edne's hidden working files, such as an interrupted run leaves behind."""
    return any(folder.glob(".edne-*"))


@contextmanager
def report_write_errors(folder: Path) -> Iterator[None]:
    """Convert an OSError in the block into an InputError that says that frames cannot be written to `folder`."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{folder}: frames cannot be written there: {error.strerror}") from None


def _find_legacy_drafts(folder: Path) -> list[Path]:
    """Return the temporary subfolders that release 1.0 left behind, which have random names and hold only frames."""
    hidden = (path for path in folder.glob(".edne-????????") if path.is_dir())
    return [path for path in hidden if all(map(FRAME_NAME.fullmatch, os.listdir(path)))]


def _call_ignoring_os_errors(step: Callable[[], None]) -> None:
    with suppress(OSError):
        step()
