"""The decks and golden files that come with edne."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[2]
# The parent of decks/ and golden/. It is inside an installed package, and is the top of the repository in a clone.
FOLDER = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent
# The 7094 overflows on this deck and prints very wrong values, so only a port that copies its arithmetic can match it.
EXACT_ONLY_DECK = "L999_N138"


def display_path(path: Path) -> str:
    """Return a path as text for a message. A file that comes with edne gets a short path, such as golden/table5.prt."""
    is_shipped = any(path.is_relative_to(FOLDER / name) for name in ("decks", "golden"))
    return str(path.relative_to(FOLDER) if is_shipped else path)


def is_shipped_golden_folder(folder: Path) -> bool:
    """Return True if a folder is edne's own golden folder or a copy of it, judging by the report's scan inside it."""
    return (folder / "report" / "tables.tsv").exists()
