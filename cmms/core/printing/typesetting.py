"""Runs Typst on one of the templates beside this module."""

import json
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from django.utils.translation import get_language


def typeset(template: str, data: dict[str, Any], files: Mapping[str, bytes] | None = None) -> bytes:
    """Compile a Typst template.

    The template reads `data` as JSON, so no text is ever taken for markup. It can open only `files`.
    """
    import typst

    with tempfile.TemporaryDirectory(prefix="cmms-print-") as folder:
        root = Path(folder)
        for source in Path(__file__).parent.glob("*.typ"):
            shutil.copyfile(source, root / source.name)
        for name, content in (files or {}).items():
            (root / name).write_bytes(content)
        inputs = {"data": json.dumps(data, allow_nan=False), "language": get_language().partition("-")[0]}
        # With only the fonts inside Typst's wheel, a document looks the same from every server.
        return typst.compile(root / template, root=root, sys_inputs=inputs, ignore_system_fonts=True, pdf_tags=False)
