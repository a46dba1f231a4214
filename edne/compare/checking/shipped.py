"""The decks and golden files that come with edne."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[2]
FOLDER = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent  # installed, or in a clone
EXACT_ONLY = "L999_N138"  # the 7094 overflows on this deck, and prints values that no tolerance comes near


def as_shown(path: Path) -> str:
    """A path for a message. A file that comes with edne is named as in a clone, wherever it was installed."""
    is_shipped = any(path.is_relative_to(FOLDER / name) for name in ("decks", "golden"))
    return str(path.relative_to(FOLDER) if is_shipped else path)


def is_shipped_golden_folder(folder: Path) -> bool:
    """Whether a folder is edne's own golden folder, or a copy of it."""
    return (folder / "report" / "tables.tsv").exists()
