"""Attachments as small JPEGs, fit for paper."""

import io
from collections.abc import Iterable

from cmms.core.models import Attachment

MOST_PHOTOS = 60
# About 270 dots an inch across half a page.
LONGEST_SIDE = 900
MOST_DECODED_PIXELS = 50_000_000


def printable_photos(attachment_ids: Iterable[int]) -> dict[int, bytes]:
    """Shrink attachments to JPEGs, leaving out those that are gone, damaged or too large to decode."""
    attachments = Attachment.objects.filter(pk__in=list(attachment_ids))
    return {attachment.pk: jpeg for attachment in attachments if (jpeg := _shrink(attachment))}


def _shrink(attachment: Attachment) -> bytes | None:
    from PIL import Image, ImageOps

    try:
        with attachment.file.open("rb") as file, Image.open(file, formats=["JPEG", "PNG", "GIF", "WEBP"]) as image:
            image.draft("RGB", (LONGEST_SIDE, LONGEST_SIDE))  # A JPEG can be decoded at a fraction of its size.
            if image.width * image.height > MOST_DECODED_PIXELS:
                return None
            image.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
            upright = ImageOps.exif_transpose(image).convert("RGBA")
    except Exception:  # Pillow's decoders raise many kinds of error for a damaged file.
        return None
    paper = Image.new("RGB", upright.size, "white")
    paper.paste(upright, mask=upright)
    jpeg = io.BytesIO()
    paper.save(jpeg, "JPEG", quality=72)
    return jpeg.getvalue()
