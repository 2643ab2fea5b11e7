"""Cell readers for text, codes, choices, and yes or no."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.errors import Unreadable
from cmms.core.menus import Menu
from cmms.core.text import code_key
from cmms.tabular.cells import Cell, as_text, name_key, undo_defuse
from cmms.tabular.missing_values import DOUBTFUL_WORDS, ERRORS
from cmms.tabular.readers.conventions import Reader

YES = ("yes", "y", "true", "t", "1", "x", "da", "adevarat")
NO = ("no", "n", "false", "0", "nu", "fals")
FAILED = ("f", "failed", "failure")
SUSPENDED = ("s", "suspended", "suspension", "censored")

_LISTED_CODE = re.compile(r'\s*"((?:[^"]|"")*)"\s*(?=[,;\n]|$)|([^,;\n]+)')
_WHOLE_WITH_ZEROS = re.compile(r"([01])[.,]0+")


class TextReader(Reader):
    takes_text = True

    def keeps(self, word: str) -> bool:
        return word in DOUBTFUL_WORDS

    def read(self, cell: Cell, way: str) -> Any:
        return undo_defuse(as_text(cell))


class CodeReader(TextReader):
    """Reads a code. Given the model's field, it takes NA or N/A for a code where a record has it."""

    def __init__(self, field: Any = None) -> None:
        self.field = field
        self.kept: dict[str, bool] = {}

    def keeps(self, word: str) -> bool:
        if self.field is None:
            return super().keeps(word)
        if word not in self.kept:
            model = self.field.related_model or self.field.model
            # The file itself may be what adds the record NA, or the parent of that name.
            may_be_new = model is self.field.model and model.code_field == "code"
            is_needed = self.field.is_relation and not self.field.blank
            self.kept[word] = ((may_be_new or is_needed) and super().keeps(word)) or _is_stored(model, word)
        return self.kept[word]

    def finish(self, value: str) -> Any:
        if value in ERRORS:
            raise Unreadable(_("This is a spreadsheet's error, not a code."))
        return value


def _is_stored(model: Any, word: str) -> bool:
    if model.objects.filter(key=code_key(word)).exists():
        return True
    return registry.kind_of(model).menu == Menu.CATALOGUES and model.objects.filter(name__iexact=word).exists()


class CodesReader(CodeReader):
    """Several codes in one cell, between commas or semicolons."""

    def finish(self, value: str) -> list[str]:
        codes = (quoted.replace('""', '"') or bare.strip() for quoted, bare in _LISTED_CODE.findall(value))
        return [CodeReader.finish(self, code) for code in codes if code]


def join_codes(codes: Iterable[str]) -> str:
    return "; ".join('"{}"'.format(code.replace('"', '""')) if re.search('[,;"\n]', code) else code for code in codes)


class ChoiceReader(Reader):
    """Takes a choice by its value, its label, or one of the further `spellings`."""

    def __init__(self, choices: Mapping[Any, Any], spellings: Mapping[str, Any] | None = None) -> None:
        self.offered = ", ".join(map(str, choices))
        named = [*(spellings or {}).items(), *((label, value) for value, label in choices.items())]
        self.values = {name_key(str(name)): value for name, value in (*named, *((v, v) for v in choices))}

    def keeps(self, word: str) -> bool:
        return name_key(word) in self.values

    def read(self, cell: Cell, way: str) -> Any:
        try:
            return self.values[name_key(cell)]
        except KeyError:
            raise Unreadable(_("This is not one of: %s.") % self.offered) from None


class BooleanReader(Reader):
    """Reads yes or no. F alone could be "false" or "failed", so the column's other cells decide."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        words = {self._word(cell) for cell in set(cells)}
        self.values = dict.fromkeys((*YES, *FAILED[1:]), True) | dict.fromkeys((*NO, *SUSPENDED), False)
        means_failed, means_false = not words.isdisjoint((*SUSPENDED, *FAILED[1:])), "t" in words
        if means_failed != means_false:
            self.values["f"] = means_failed

    def read(self, cell: Cell, way: str) -> bool:
        word = self._word(cell)
        if word in self.values:
            return self.values[word]
        if word == "f":
            raise Unreadable(_("F may mean failed or false here. Write yes or no."))
        raise Unreadable(_("This is not yes or no, TRUE or FALSE, 1 or 0, F or S."))

    @staticmethod
    def _word(cell: Cell) -> str:
        text = as_text(cell)
        if whole := _WHOLE_WITH_ZEROS.fullmatch(text):
            return whole[1]
        return name_key(text) if text[:1].isalpha() else text
