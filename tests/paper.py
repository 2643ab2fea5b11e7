"""Reads PDFs with Poppler, which shares no code with what wrote them."""

import io
import shutil
import subprocess

import pytest
from PIL import Image


def poppler(tool, pdf, *arguments):
    if not shutil.which(tool):
        pytest.skip(f"{tool} is not installed (Debian's poppler-utils).")
    return subprocess.run([tool, *arguments], input=pdf, capture_output=True, check=True, timeout=60).stdout


def pages_of(pdf):
    """The text of each page, with single spaces between its words."""
    text = poppler("pdftotext", pdf, "-layout", "-", "-").decode()
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]


def text_of(pdf):
    return " ".join(pages_of(pdf))


def picture_of(pdf, dpi=100):
    """An image of the first page."""
    return Image.open(io.BytesIO(poppler("pdftoppm", pdf, "-r", str(dpi), "-singlefile", "-png", "-")))
