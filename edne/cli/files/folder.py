"""A folder of frames, which one run at a time may change, and which ends as one whole run: the old or the new.

The hidden folders say how far a change has come, so that the next run can settle it after a kill.

    .edne-new              being drawn              thrown away
    .edne-new, .edne-old   earlier frames going     they come back
    .edne-all, .edne-old   new frames arriving      the rest arrive
    .edne-old              done                     thrown away
"""

import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from edne.cli.files.locks import claim, release, sweep
from edne.cli.signals import uninterrupted
from edne.errors import InputError
from edne.sc4020.frame_files import FRAME_NAME


class Folder:
    """A folder whose frames change all at once. Enter it, write into `drafts`, and `swap`.

    Folders that were made for it go again if they end up empty.
    """

    def __init__(self, path: Path) -> None:
        self._path, self._undo = path, ExitStack()
        self.drafts, self._complete, self._earlier = (path / f".edne-{state}" for state in ("new", "all", "old"))

    def __enter__(self) -> "Folder":
        try:
            with uninterrupted(), writing_to(self._path):
                self._take()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        with uninterrupted():
            self._undo.close()

    def swap(self, earlier: list[Path]) -> None:
        """Put the drafts in place of these files."""
        names, arrived = sorted(os.listdir(self.drafts)), []
        with uninterrupted():
            try:
                self._earlier.mkdir()
                for path in earlier:
                    path.rename(self._earlier / path.name)
                self.drafts.rename(self._complete)
                for name in names:
                    (self._complete / name).rename(self._path / name)
                    arrived.append(name)
            except OSError as error:
                raise InputError(
                    f"{error.filename or self._path}: the frames cannot be put in place: {error.strerror}. "
                    f"{self._turn_back(arrived)}"
                ) from None

    def _take(self) -> None:
        made = [path for path in (self._path, *self._path.parents) if not os.path.lexists(path)]
        if not made and not self._path.is_dir():
            raise InputError(f"{self._path}: frames cannot be written there: it is not a folder")
        for path in reversed(made):
            self._undo.callback(_attempt, path.rmdir)
        self._path.mkdir(parents=True, exist_ok=True)
        lock = str(self._path / ".edne-lock")
        sweep(lock)
        try:
            self._undo.callback(release, lock, claim(lock))
        except FileExistsError:
            busy = f"another run is writing frames there, and holds {lock}"
            raise InputError(f"{self._path}: {busy}. Wait for it, or use --plots.") from None
        self._settle()
        if self._earlier.exists() or self._complete.exists():  # they would be taken for this run's
            raise InputError(f"{self._path}: its hidden folders .edne-* from an earlier run cannot be removed")
        self._undo.callback(_attempt, self._settle)
        self.drafts.mkdir()

    def _turn_back(self, arrived: list[str]) -> str:
        try:
            for name in arrived:
                (self._path / name).rename(self._complete / name)
            if self._complete.exists():
                self._complete.rename(self.drafts)
            self._settle()
        except OSError:
            return f"Nothing is lost: the next run will make the folder whole from its hidden {self._earlier.name}."
        return "The folder is as it was. Is a frame open in another program?"

    def _settle(self) -> None:
        """Finish or undo a change, by the table at the top of this file."""
        if self._complete.exists():
            self._move_in(self._complete)
        elif self.drafts.exists():
            self._move_in(self._earlier)
        for path in (self._earlier, self._complete, self.drafts, *_drafts_of_1_0(self._path)):
            shutil.rmtree(path, ignore_errors=True)

    def _move_in(self, hidden: Path) -> None:
        for path in sorted(hidden.glob("*")):
            path.rename(self._path / path.name)


def has_leftovers(folder: Path) -> bool:
    return any(folder.glob(".edne-*"))


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{folder}: frames cannot be written there: {error.strerror}") from None


def _drafts_of_1_0(folder: Path) -> list[Path]:
    """The hidden folders that release 1.0 left, which have random names."""
    hidden = (path for path in folder.glob(".edne-????????") if path.is_dir())
    return [path for path in hidden if all(map(FRAME_NAME.fullmatch, os.listdir(path)))]


def _attempt(step: Callable[[], None]) -> None:
    with suppress(OSError):
        step()
