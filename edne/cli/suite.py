"""The decks and golden files that `edne check` is to use."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from edne.cli.console import note
from edne.compare import shipped
from edne.compare.stream import HEAD
from edne.emulator.reader import read_deck
from edne.errors import InputError
from edne.ibm7094.containers import container_of
from edne.text import first_few, printable, read_bytes


@dataclass(frozen=True)
class Suite:
    folder: Path
    golden: Path
    decks: list[Path]  # those to be checked
    all_decks: list[Path]
    is_whole: bool  # and not one deck, or those of --only
    passed_over: Sequence[Path] = ()

    def is_exact_only(self, deck: Path) -> bool:
        return deck.stem == shipped.EXACT_ONLY and shipped.is_our_golden(self.golden)

    def for_tolerance(self) -> "Suite":
        """Without the deck that only an exact port can match, unless no other was asked for."""
        decks = [deck for deck in self.decks if not self.is_exact_only(deck)] or self.decks
        return replace(self, decks=decks, passed_over=sorted({*self.decks} - {*decks}))

    def inputs(self) -> list[str]:
        """The files that nothing may be written over."""
        patterns = "*.prt", "*/*.4020", "report/*.tsv"
        golden_files = [path for pattern in patterns for path in self.golden.glob(pattern)]
        return [str(path) for path in (*self.all_decks, *golden_files)]

    def unused_printouts(self) -> list[str]:
        return sorted({path.stem for path in self.golden.glob("*.prt")} - {deck.stem for deck in self.all_decks})


def find_suite(decks: Path | None, golden: Path | None, only: list[str]) -> Suite:
    """`decks` is a folder or one deck. The golden folder need not exist."""
    decks = decks or _own_files() / "decks"
    if not decks.exists():
        raise InputError(f"{decks}: no such deck or folder")
    folder = decks if decks.is_dir() else decks.parent
    found = sorted(filter(_is_deck, folder.iterdir())) if decks.is_dir() else [decks]
    golden = golden or (folder if any(folder.glob("*.prt")) else folder.parent / "golden")
    return Suite(folder, golden, _chosen(found, only) if only else found, found, decks.is_dir() and not only)


def _own_files() -> Path:
    """The clone that we stand in, or else the copy that was installed with the package."""
    if Path("decks").is_dir():
        if Path("golden", "report").is_dir():
            return Path()
        note("checking edne's own decks; for those in this folder, say `edne check decks`")
    return shipped.FOLDER


def _is_deck(path: Path) -> bool:
    """NAME.deck is one. So is an image of a deck under any name, unless it lies beside the text it was made from."""
    if path.suffix.lower() == ".deck":
        return True
    if not path.is_file() or path.with_suffix(".deck").exists():
        return False
    try:
        return bool(container_of(read_bytes(path, HEAD)) and read_deck(path))
    except InputError:  # such as a system's tape, or a printout's
        return False


def _chosen(decks: list[Path], names: list[str]) -> list[Path]:
    for name in names:
        if not any(name in (deck.stem, deck.name) for deck in decks):
            known = first_few([deck.stem for deck in decks], 50) or "none"
            raise InputError(printable(f"--only {name}: there is no deck of that name. The decks are: {known}"))
    return [deck for deck in decks if deck.stem in names or deck.name in names]
