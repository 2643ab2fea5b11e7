"""Documents as plain data, shown on a page by core/sheet.html and printed as A4 PDFs."""

from cmms.core.printing.labels import MOST_LABELS, Label, render_labels
from cmms.core.printing.pdf import file_response, pdf_response, render
from cmms.core.printing.sheets import Block, Drawing, Facts, Grid, Photos, Plot, Sheet, Signatures, Text

__all__ = [
    "MOST_LABELS",
    "Block",
    "Drawing",
    "Facts",
    "Grid",
    "Label",
    "Photos",
    "Plot",
    "Sheet",
    "Signatures",
    "Text",
    "file_response",
    "pdf_response",
    "render",
    "render_labels",
]
