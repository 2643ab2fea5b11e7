import ast
import re
from functools import cached_property
from pathlib import Path
from typing import Any

from django.core.management.commands import makemessages

# The engine cannot use Django's gettext, so its messages are extracted from the calls that take them.
REFUSALS = ("BadData:1", "NoFit:1", "refuse_rows:2")
QUANTITIES = ("check_length:2", "floats:2", "fraction:2", "non_negative:2", "non_negative_column:2", "positive:2")


class Source(makemessages.BuildFile):
    """Gives xgettext a copy of a file with the calls in f-strings repeated: before 0.23 it does not look in them."""

    @cached_property
    def hidden_calls(self) -> list[str]:
        if not self.path.endswith(".py"):
            return []
        nodes = ast.walk(ast.parse(Path(self.path).read_text("utf-8")))
        inner = (node for text in nodes if isinstance(text, ast.JoinedStr) for node in ast.walk(text))
        calls = (ast.unparse(node) for node in inner if isinstance(node, ast.Call))
        return [call for call in calls if re.match(r"(_|[np]*gettext\w*)\(", call)]

    @cached_property
    def is_templatized(self) -> bool:
        return bool(self.hidden_calls) or not self.path.endswith(".py")

    def preprocess(self) -> None:
        if self.hidden_calls:
            Path(self.work_path).write_text(Path(self.path).read_text("utf-8") + "\n".join(self.hidden_calls), "utf-8")
        else:
            super().preprocess()


class Command(makemessages.Command):
    """Also extracts the engine's messages, and leaves a changed message untranslated instead of guessing."""

    build_file_class = Source
    xgettext_options = [*makemessages.Command.xgettext_options, *(f"--keyword={k}" for k in REFUSALS + QUANTITIES)]
    msgmerge_options = [*makemessages.Command.msgmerge_options, "--no-fuzzy-matching"]

    def write_po_file(self, potfile: str, locale: str) -> Any:
        # The date of extraction would change the catalogue on every run.
        template = Path(potfile)
        template.write_text(re.sub(r'(?m)^"POT-Creation-Date: .*\n', "", template.read_text("utf-8")), "utf-8")
        return super().write_po_file(potfile, locale)
