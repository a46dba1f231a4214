"""The decks that a check is to use, at any depth, and where their golden files lie."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from edne.common.text_files import join_first, printable, read_bytes
from edne.compare.checking import shipped
from edne.compare.diffing.diff import files_in
from edne.compare.parsing.text_stream import HEAD
from edne.emulator.reader.deck import parse_deck, read_deck
from edne.errors import InputError, Option
from edne.ibm7094.containers import detect_container

_MOST_NAMED = 5
_NEVER_DECKS = (".prt", ".4020")


@dataclass(frozen=True)
class Suite:
    folder: Path
    golden: Path
    decks: list[Path]  # those to be checked
    all_decks: list[Path]
    is_whole: bool  # and not one deck, or those of --only
    notes: tuple[str, ...]
    passed_over: dict[Path, str] = field(default_factory=dict)  # each with the reason

    def name_of(self, deck: Path) -> str:
        """A deck's name in reports, such as site/b."""
        return _name(deck, self.folder)

    def twin_of(self, deck: Path) -> Path:
        """The folder for a deck's golden files."""
        return self.golden / deck.parent.relative_to(self.folder)

    def is_exact_only(self, deck: Path) -> bool:
        return self.name_of(deck) == shipped.EXACT_ONLY and shipped.is_shipped_golden_folder(self.golden)

    def for_tolerance(self) -> "Suite":
        """The suite less the deck that only an exact port can match, unless no other was asked for."""
        reason = "the 7094 overflows on it, so only an exact port can match it"
        return self._without([*filter(self.is_exact_only, self.decks)], reason) if len(self.decks) > 1 else self

    def as_stored(self, update: str) -> "Suite":
        """The suite less the subfolders whose golden twins hold no printout. `update` is the command to store them."""
        twins = {deck.parent: self.twin_of(deck) for deck in self.decks if deck.parent != self.folder}
        unstored = [folder for folder, twin in twins.items() if not _holds_printouts(twin)]
        if not unstored:
            return self
        note = f"passed over the decks in {named(unstored)}, which have no golden printouts; `{update}` stores them"
        decks = [deck for deck in self.decks if deck.parent in unstored]
        return replace(self._without(decks, "its folder has no golden printouts"), notes=(*self.notes, note))

    def inputs(self) -> list[str]:
        """The files that nothing may be written over."""
        twins = {self.golden, *map(self.twin_of, self.all_decks)}
        patterns = "*.prt", "*/*.4020", "report/*.tsv"
        golden_files = [path for twin in twins for pattern in patterns for path in twin.glob(pattern)]
        return [str(path) for path in (*self.all_decks, *golden_files)]

    def is_read_from(self, folder: Path) -> bool:
        """Whether printouts that were put in a folder, under the decks' names, could be taken for golden ones."""
        subfolders = {Path(), *(deck.parent.relative_to(self.folder) for deck in self.all_decks)}
        ours = {(top / subfolder).resolve() for top in (self.folder, self.golden) for subfolder in subfolders}
        return shipped.is_shipped_golden_folder(folder) or any((folder / each).resolve() in ours for each in subfolders)

    def unused_printouts(self) -> list[str]:
        printouts = {_name(path, self.golden) for path in self.golden.rglob("*.prt")}
        return sorted(printouts - set(map(self.name_of, self.all_decks)))

    def _without(self, decks: list[Path], reason: str) -> "Suite":
        passed_over = self.passed_over | dict.fromkeys(decks, reason)
        return replace(self, decks=[deck for deck in self.decks if deck not in passed_over], passed_over=passed_over)


def find_suite(decks: Path | None, golden: Path | None, only: Sequence[str]) -> Suite:
    """Find the decks, in a folder or alone, and their golden folder, which need not exist."""
    notes: list[str] = []
    if not decks:
        in_clone = Path("decks").is_dir() and Path("golden", "report").is_dir()
        decks = Path("decks") if in_clone else shipped.FOLDER / "decks"
        if Path("decks").is_dir() and not in_clone:
            notes.append("checking edne's own decks; for those in this folder, say `edne check decks`")
    if not decks.exists():
        raise InputError(f"{decks}: no such deck or folder")
    folder, found = decks.parent, [decks]
    if decks.is_dir():
        files, unreadable = _files_under(decks)
        folder, found = decks, [*filter(_is_deck, files)]
        notes += unreadable
        if misnamed := [] if only else [*filter(_is_misnamed_deck, sorted({*files} - {*found}))]:
            notes.append(f"these read as decks, but are not checked unless they are named NAME.deck: {named(misnamed)}")
    chosen = _chosen(found, folder, only) if only else found
    return Suite(folder, golden or _golden_for(folder, found), chosen, found, decks.is_dir() and not only, (*notes,))


def named(things: Sequence[object]) -> str:
    """The first few of some names, for a note."""
    return printable(join_first([*map(str, things)], _MOST_NAMED))


def _name(file: Path, folder: Path) -> str:
    return file.relative_to(folder).with_suffix("").as_posix()


def _files_under(folder: Path) -> tuple[list[Path], list[str]]:
    """The files at any depth, and a note for each subfolder that cannot be read."""
    files, notes = [], []
    for path in sorted(folder.iterdir()):
        if not path.is_dir():
            files.append(path)
        elif path.name.startswith(".") or os.path.exists(path / "pyvenv.cfg"):
            continue  # a virtual environment would bring edne's own decks
        elif path.resolve() != folder.resolve():
            try:
                files += (path / name for name in sorted(files_in(path, above=(folder.resolve(),))))
            except InputError as error:
                notes.append(f"{error.message.shell}, so {path} is passed over")
    return files, notes


def _golden_for(folder: Path, decks: list[Path]) -> Path:
    """The decks' own folder if it holds printouts, or else golden beside it, or the twin of a subfolder of decks."""
    beside = folder.parent / "golden"
    twins = [top.parent / "golden" / folder.relative_to(top) for top in folder.parents if top.name == "decks"]
    has_its_own = [deck.with_suffix(".prt").exists() for deck in decks]
    if _holds_printouts(folder) or (any(has_its_own) and (all(has_its_own) or not beside.exists())):
        return folder
    return next(filter(Path.is_dir, [beside, *twins]), beside)


def _holds_printouts(folder: Path) -> bool:
    return any(folder.glob("*.prt"))


def _is_deck(path: Path) -> bool:
    """Whether a file is NAME.deck, or an image of a deck that does not lie beside the text it was made from."""
    if path.suffix.lower() == ".deck":
        return True
    with suppress(InputError):  # such as a system's tape, or a printout's
        return _stands_alone(path) and bool(detect_container(read_bytes(path, HEAD)) and read_deck(path))
    return False


def _is_misnamed_deck(path: Path) -> bool:
    # Columns of numbers can pass for cards, but seldom ask for anything.
    with suppress(InputError):
        if path.suffix not in _NEVER_DECKS and _stands_alone(path):
            return any(case.tables or case.curves for case in parse_deck(read_bytes(path, HEAD)).cases)
    return False


def _stands_alone(path: Path) -> bool:
    return path.is_file() and not path.with_suffix(".deck").exists()


def _chosen(decks: list[Path], folder: Path, only: Sequence[str]) -> list[Path]:
    names = {deck: (_name(deck, folder), deck.relative_to(folder).as_posix()) for deck in decks}
    wanted = {Path(name).as_posix() for name in only}
    if unknown := sorted(wanted.difference(*names.values())):
        known = join_first([name for name, _ in names.values()], 50) or "none"
        raise InputError(
            f'there is no deck "{printable(unknown[0])}" for ',
            Option("--only"),
            f" to pick. The decks are: {printable(known)}",
        )
    return [deck for deck in decks if wanted.intersection(names[deck])]
