"""Sticky labels with a QR code, 3 by 7 on an A4 sheet."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from cmms.core.errors import RuleBroken
from cmms.core.printing.typesetting import typeset

MOST_LABELS = 420  # 20 sheets


@dataclass(frozen=True)
class Label:
    code: str
    lines: Sequence[StrOrPromise]
    url: str


def render_labels(labels: Sequence[Label]) -> bytes:
    if not labels:
        raise RuleBroken(_("There is nothing to label."))
    if len(labels) > MOST_LABELS:
        raise RuleBroken(_("At most %(count)d labels print at a time. Narrow the list.") % {"count": MOST_LABELS})
    data = [
        {
            "code": label.code,
            "lines": [" ".join(str(line).split()) for line in label.lines if line],
            "qr": _qr_svg(label.url),
        }
        for label in labels
    ]
    return typeset("labels.typ", {"title": _("Labels"), "labels": data})


def _qr_svg(url: str) -> str:
    import segno

    svg = io.BytesIO()
    segno.make_qr(url, error="m").save(svg, kind="svg", border=0)
    return svg.getvalue().decode()
