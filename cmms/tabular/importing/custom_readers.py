"""The cell readers for a site's own fields."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from cmms.core.errors import Unreadable
from cmms.core.models import CustomField
from cmms.core.text import spelling_key
from cmms.tabular.cells import Cell, as_text, name_key, undo_defuse
from cmms.tabular.readers.conventions import Reader
from cmms.tabular.readers.dates import DayReader
from cmms.tabular.readers.numbers import NumberReader
from cmms.tabular.readers.words import BooleanReader, ChoiceReader, TextReader


class ListedChoiceReader(ChoiceReader):
    """Takes a choice as it is spelt, or else by its letters and digits where those fit just one: A+ is not A-."""

    def __init__(self, choices: Sequence[str]) -> None:
        super().__init__({choice: choice for choice in choices})
        self.spelt = {spelling_key(choice): choice for choice in choices}
        keys = [name_key(choice) for choice in choices]
        # Marks count in a figure: 1.5 is not 15.
        self.values = {key: c for key, c in self.values.items() if keys.count(key) == 1 and key.isalpha()}

    def keeps(self, word: str) -> bool:
        return spelling_key(word) in self.spelt

    def read(self, cell: Cell, way: str) -> Any:
        text = undo_defuse(as_text(cell))
        if choice := self.spelt.get(spelling_key(text)):
            return choice
        if any(sign in text for sign in "+<>") or text.endswith("-"):
            raise Unreadable(_("This is not one of: %s.") % self.offered)
        return super().read(text, way)


def reader_for(custom: CustomField, cells: Sequence[Cell]) -> Reader:
    match custom.type:
        case CustomField.Type.NUMBER:
            return NumberReader()
        case CustomField.Type.DATE:
            return DayReader()
        case CustomField.Type.CHOICE:
            return ListedChoiceReader(custom.choices)
        case CustomField.Type.BOOLEAN:
            return BooleanReader(cells)
    return TextReader()
