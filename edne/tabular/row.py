"""One row of a grid, as text. Only the few rows that a rule must look at are made."""

from typing import NamedTuple

from edne.tabular.cells import Kind, kind_of


class Row(NamedTuple):
    at: int  # its index in the grid
    line: int
    cells: list[str]
    text: str

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[int]:
        """The columns whose cells are not empty."""
        return [column for column, cell in enumerate(self.cells) if cell]

    @property
    def opening(self) -> str:
        """The first cell that is not empty."""
        return next(filter(None, self.cells), "")

    def holds(self, kind: Kind) -> bool:
        return kind in map(kind_of, self.cells)

    def count_of(self, kind: Kind) -> int:
        return sum(kind_of(cell) is kind for cell in self.cells)

    def adjoins(self, above: "Row") -> bool:
        return self.at == above.at + 1
