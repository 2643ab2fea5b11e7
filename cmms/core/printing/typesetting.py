"""Runs Typst on one of the templates beside this module."""

import json
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from django.utils.translation import get_language

from cmms.core.printing import fonts

# Control codes and halves of a surrogate pair, which no font draws.
UNPRINTED = dict.fromkeys([*range(0x7F, 0xA0), *range(0xD800, 0xE000)], " ")


def typeset(template: str, data: dict[str, Any], files: Mapping[str, bytes] | None = None) -> bytes:
    """Compile a Typst template.

    The template reads `data` as JSON, so no text is ever taken for markup. It can open only `files`.
    """
    import typst

    text = json.dumps(data, allow_nan=False, ensure_ascii=False).translate(UNPRINTED)
    chosen = fonts.choose(text)
    printable = json.loads(text.translate(dict.fromkeys(map(ord, chosen.missing), fonts.STAND_IN)))
    printable["font_advice"] = fonts.advice(chosen.missing)
    with tempfile.TemporaryDirectory(prefix="cmms-print-") as folder:
        root = Path(folder)
        for source in Path(__file__).parent.glob("*.typ"):
            shutil.copyfile(source, root / source.name)
        for name, content in (files or {}).items():
            (root / name).write_bytes(content)
        inputs = {"data": json.dumps(printable), "language": get_language().partition("-")[0]}
        return typst.compile(root / template, root=root, sys_inputs=inputs, font_paths=chosen.fonts, pdf_tags=False)
