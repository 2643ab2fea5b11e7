"""What a cell stands for, before its field's reader sees it."""

from typing import Any, ClassVar

from cmms.tabular.cells import Cell, Serial1904, ShownNumber, dated
from cmms.tabular.missing_values import EMPTY_WORDS, MARKERS, refuse_error


def joinable(cell: Cell) -> Cell:
    """A date or a time as it must be before it is joined to another cell, which hides both from the reader."""
    return "" if cell in EMPTY_WORDS else dated(cell)


class Screening:
    """The part of a reader that deals with errors, words for "empty", and what a workbook's formats add."""

    convention: ClassVar[Any] = None
    takes_text: ClassVar[bool] = False

    def meant(self, cell: Cell) -> Cell | None:
        """The cell to read, or None if it stands for an empty one. Raises Unreadable for an error."""
        if type(cell) is str:
            if cell not in MARKERS:
                return cell
            refuse_error(cell)
            return cell if self.keeps(cell) else None
        if type(cell) is ShownNumber:
            return str(cell) if self.takes_text else cell.number
        if type(cell) is Serial1904 and self.convention and self.convention.option == "dates":
            return dated(cell)
        return cell

    def keeps(self, word: str) -> bool:
        """Whether a word that elsewhere means "empty", such as NA, is a value here."""
        return False
