"""Finding the decks to check, in a folder and its subfolders, and the folders of their golden files."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from edne.common.text_files import join_first, printable, read_bytes
from edne.compare.checking import shipped
from edne.compare.checking.random_decks import RandomDecks, is_saved_port_output
from edne.compare.diffing.diff import list_files
from edne.compare.parsing.text_stream import HEAD_BYTES
from edne.emulator.reader.deck import parse_deck, read_deck
from edne.errors import InputError, Option
from edne.ibm7094.containers import detect_container
from edne.sc4020.frame_files import FRAME_NAME

_MAX_NAMES_IN_NOTE = 5
_MAX_NAMES_IN_ERROR = 50
_OUTPUT_SUFFIXES = (".prt", ".4020")


@dataclass(frozen=True)
class Suite:
    """The decks of a check, and the locations of their golden files."""

    folder: Path  # the top folder of the decks
    golden: Path  # the top folder of the golden files, whose subfolders mirror those of `folder`
    decks: list[Path]  # the decks to check
    all_decks: list[Path]  # also includes the decks that are skipped, or that --only leaves out
    is_whole_folder: bool  # False if the user named a single deck or gave --only
    notes: tuple[str, ...]
    skipped: dict[Path, str] = field(default_factory=dict)  # the reason for skipping each deck

    def deck_name(self, deck: Path) -> str:
        """Return a deck's name for reports: its path within the suite's folder, without the suffix, such as site/b."""
        return _relative_name(deck, self.folder)

    def golden_folder(self, deck: Path) -> Path:
        """Return the folder that holds, or would hold, a deck's golden files."""
        return self.golden / deck.parent.relative_to(self.folder)

    def is_exact_only(self, deck: Path) -> bool:
        """Return True for edne's own deck on which the 7094 overflows, which no tolerance can make a port pass."""
        return self.deck_name(deck) == shipped.EXACT_ONLY_DECK and shipped.is_shipped_golden_folder(self.golden)

    def card_rule(self, deck: Path) -> str:
        """Return the card rule that one of edne's own decks tests, or "" for any other deck."""
        rule = shipped.CARD_RULES.get(self.deck_name(deck), "")
        return rule if rule and shipped.is_shipped_golden_folder(self.golden) else ""

    @property
    def skipped_for_lack_of_golden(self) -> list[Path]:
        """The decks that are skipped because their subfolder has no golden printouts."""
        return [deck for deck in self.skipped if not self.is_exact_only(deck)]

    def skip_exact_only_deck(self) -> "Suite":
        """Return a copy that skips the deck that only an exact port can match, unless it is the only deck."""
        if len(self.decks) <= 1:
            return self
        exact_only = [deck for deck in self.decks if self.is_exact_only(deck)]
        return self._skip(exact_only, "the 7094 overflows on this deck and only a byte-exact port can match it")

    def skip_unstored_subfolders(self, update_command: str) -> "Suite":
        """Return a copy that skips the decks of each subfolder that has no golden printouts at all.

        A note names those subfolders and suggests `update_command`, the command line that would store their printouts.
        """
        golden_folders = {deck.parent: self.golden_folder(deck) for deck in self.decks if deck.parent != self.folder}
        unstored = [folder for folder, golden in golden_folders.items() if not _holds_printouts(golden)]
        if not unstored:
            return self
        note = (
            f"the decks in {list_first_names(unstored)} were skipped, because they have no golden printouts. "
            f"To create the printouts, run `{update_command}`"
        )
        decks = [deck for deck in self.decks if deck.parent in unstored]
        suite = self._skip(decks, "its folder has no golden printouts")
        return replace(suite, notes=(*self.notes, note))

    def input_paths(self) -> list[str]:
        """Return the paths of all the decks and golden files, which must never be overwritten by other output."""
        golden_folders = {self.golden, *map(self.golden_folder, self.all_decks)}
        patterns = "*.prt", "*/*.4020", "report/*.tsv"
        golden_files = [path for golden in golden_folders for pattern in patterns for path in golden.glob(pattern)]
        return [str(path) for path in (*self.all_decks, *golden_files)]

    def overlaps_golden_files(self, folder: Path) -> bool:
        """Return True if printouts saved in `folder`, under the decks' names, could be mistaken for golden files."""
        subfolders = {deck.parent.relative_to(self.folder) for deck in self.all_decks} | {Path()}
        in_use = {(top / subfolder).resolve() for top in (self.folder, self.golden) for subfolder in subfolders}
        if shipped.is_shipped_golden_folder(folder):
            return True
        return any((folder / subfolder).resolve() in in_use for subfolder in subfolders)

    def unused_printouts(self) -> list[str]:
        """Return the names of the golden printouts that have no deck."""
        printouts = {_relative_name(path, self.golden) for path in self._golden_files if path.suffix == ".prt"}
        return sorted(printouts - set(map(self.deck_name, self.all_decks)))

    def unused_frame_folders(self) -> list[str]:
        """Return the names of the golden folders of frames, NAME-plots, that have no deck."""
        folders = {path.parent for path in self._golden_files if FRAME_NAME.fullmatch(path.name)}
        names = {folder.relative_to(self.golden).as_posix() for folder in folders}
        in_use = {f"{self.deck_name(deck)}-plots" for deck in self.all_decks}
        return sorted(name for name in names - in_use if name.endswith("-plots"))

    @cached_property
    def _golden_files(self) -> list[Path]:
        """Every file under the golden folder, or none if only some of the decks are checked.

        The folder is listed on first use, which must come after --update has changed it.
        """
        if not (self.is_whole_folder and self.golden.is_dir()):
            return []
        files, _ = _list_files(self.golden)
        return files

    def _skip(self, decks: list[Path], reason: str) -> "Suite":
        """Return a copy in which `decks` are skipped for the given reason."""
        skipped = self.skipped | dict.fromkeys(decks, reason)
        return replace(self, decks=[deck for deck in self.decks if deck not in skipped], skipped=skipped)


def find_suite(decks: Path | None, golden: Path | None, only: Sequence[str]) -> Suite:
    """Find the decks to check and their golden folder, which need not exist.

    `decks` is a folder, a single deck, or None for edne's own decks. If `golden` is None, it is inferred from the
    location of the decks. If `only` is not empty, just the decks that it names are selected.
    """
    notes: list[str] = []
    if not decks:
        if Path("decks").is_dir() and Path("golden", "report").is_dir():  # This is a clone of edne's repository.
            decks = Path("decks")
        else:
            decks = shipped.FOLDER / "decks"
            if Path("decks").is_dir():
                notes.append("edne's own decks were checked. To check those in ./decks, run `edne check decks`")
    if not decks.exists():
        raise InputError(f"{decks}: there is no such deck or folder")

    if decks.is_dir():
        folder = decks
        files, unreadable_notes = _list_files(folder)
        all_decks = [path for path in files if _is_deck(path)]
        notes += unreadable_notes
        if not only:
            notes += _note_misnamed_decks(set(files) - set(all_decks))
    else:
        folder = decks.parent
        all_decks = [decks]

    selected = _select_by_name(all_decks, folder, only) if only else all_decks
    golden = golden or _default_golden_folder(folder, all_decks)
    return Suite(folder, golden, selected, all_decks, is_whole_folder=decks.is_dir() and not only, notes=tuple(notes))


def generate_suite(random_decks: RandomDecks, folder: Path, only: Sequence[str]) -> Suite:
    """Write generated decks into an empty folder, and return them as a suite that has no golden files."""
    random_decks.write(folder)
    all_decks = sorted(folder.iterdir(), key=lambda deck: (len(deck.name), deck.name))
    selected = _select_by_name(all_decks, folder, only) if only else all_decks
    return Suite(folder, folder, selected, all_decks, is_whole_folder=False, notes=())


def _note_misnamed_decks(other_files: set[Path]) -> list[str]:
    """Return a note that lists the files that look like decks but are not named NAME.deck, if there are any."""
    misnamed = [path for path in sorted(other_files) if _is_misnamed_deck(path)]
    if not misnamed:
        return []
    names = list_first_names(misnamed)
    return [f"these files look like decks, but were skipped because they are not named NAME.deck: {names}"]


def list_first_names(names: Sequence[object]) -> str:
    """Join the first few names or paths into a printable list for a note."""
    return printable(join_first([str(name) for name in names], _MAX_NAMES_IN_NOTE))


def _relative_name(file: Path, folder: Path) -> str:
    """Return a file's path relative to `folder`, with forward slashes and no suffix."""
    return file.relative_to(folder).with_suffix("").as_posix()


def _list_files(folder: Path) -> tuple[list[Path], list[str]]:
    """Return the files in a folder and its subfolders, and a note for each subfolder that cannot be read.

    Hidden folders and virtual environments directly inside `folder` are skipped.
    """
    files = []
    notes = []
    for path in sorted(folder.iterdir()):
        if not path.is_dir():
            files.append(path)
        elif path.name.startswith(".") or os.path.exists(path / "pyvenv.cfg"):
            continue  # A virtual environment may contain edne's own decks.
        elif path.resolve() != folder.resolve():
            try:
                files += (path / name for name in sorted(list_files(path, above=(folder.resolve(),))))
            except InputError as error:
                notes.append(f"{error.message.shell}, so {path} was skipped")
    return files, notes


def _default_golden_folder(folder: Path, decks: list[Path]) -> Path:
    """Choose the golden folder for the decks in `folder`, when the user has named none.

    It is `folder` itself if the printouts are stored with the decks. Otherwise it is the sibling folder named "golden",
    or, if that is missing, an existing mirror of `folder`: golden/site for decks/site.
    """
    sibling = folder.parent / "golden"
    has_adjacent_printout = [deck.with_suffix(".prt").exists() and not is_saved_port_output(deck) for deck in decks]
    if _holds_printouts(folder):
        return folder
    if any(has_adjacent_printout) and (all(has_adjacent_printout) or not sibling.exists()):
        return folder
    mirrors = [top.parent / "golden" / folder.relative_to(top) for top in folder.parents if top.name == "decks"]
    for candidate in [sibling, *mirrors]:
        if candidate.is_dir():
            return candidate
    return sibling


def _holds_printouts(folder: Path) -> bool:
    return any(not is_saved_port_output(path) for path in folder.glob("*.prt"))


def _is_deck(path: Path) -> bool:
    """Return True if a file is named NAME.deck, or is a tape or card image of a deck with no NAME.deck beside it."""
    if path.suffix.lower() == ".deck":
        return True
    with suppress(InputError):  # The image may hold something else, such as a system tape or a printout.
        if _is_file_without_deck_sibling(path) and detect_container(read_bytes(path, HEAD_BYTES)):
            return bool(read_deck(path))
    return False


def _is_misnamed_deck(path: Path) -> bool:
    """Return True if a file that is not named NAME.deck parses as a deck that asks for tables or curves."""
    # A file of numbers in columns can parse as a deck, but it seldom asks for tables or curves.
    with suppress(InputError):
        if path.suffix not in _OUTPUT_SUFFIXES and _is_file_without_deck_sibling(path):
            return any(case.tables or case.curves for case in parse_deck(read_bytes(path, HEAD_BYTES)).cases)
    return False


def _is_file_without_deck_sibling(path: Path) -> bool:
    """Return True for a regular file that has no .deck file of the same stem beside it."""
    return path.is_file() and not path.with_suffix(".deck").exists()


def _select_by_name(decks: list[Path], folder: Path, only: Sequence[str]) -> list[Path]:
    """Return the decks that `only` names, with or without their suffix. Raise InputError for an unknown name."""
    names_by_deck = {deck: (_relative_name(deck, folder), deck.relative_to(folder).as_posix()) for deck in decks}
    wanted = {Path(name).as_posix() for name in only}
    unknown = sorted(wanted.difference(*names_by_deck.values()))
    if unknown:
        known = join_first([name for name, _ in names_by_deck.values()], _MAX_NAMES_IN_ERROR) or "none"
        raise InputError(
            Option("--only"),
            f': no deck is named "{printable(unknown[0])}". The decks are: {printable(known)}',
        )
    return [deck for deck in decks if wanted.intersection(names_by_deck[deck])]
