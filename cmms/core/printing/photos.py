"""Attachments as JPEGs, fit for paper and for every browser."""

import io
from collections.abc import Iterable
from typing import TYPE_CHECKING

from cmms.core.models import Attachment

if TYPE_CHECKING:
    from PIL.Image import Image as Picture

FORMATS = ["JPEG", "PNG", "GIF", "WEBP", "HEIF"]
MOST_PHOTOS = 60
# About 270 dots an inch across half a page.
LONGEST_SIDE = 900
MOST_DECODED_PIXELS = 50_000_000


def printable_photos(attachment_ids: Iterable[int]) -> dict[int, bytes]:
    """Shrink attachments to JPEGs, leaving out those that are gone, damaged or too large to decode."""
    attachments = Attachment.objects.filter(pk__in=list(attachment_ids))
    return {attachment.pk: jpeg for attachment in attachments if (jpeg := as_jpeg(attachment, LONGEST_SIDE))}


def as_jpeg(attachment: Attachment, longest_side: int) -> bytes | None:
    """A picture, upright and on white, or None if it cannot be decoded."""
    from PIL import Image, ImageOps
    from pillow_heif import register_heif_opener

    register_heif_opener()
    try:
        with attachment.file.open("rb") as file, Image.open(file, formats=FORMATS) as image:
            image.draft("RGB", (longest_side, longest_side))  # A JPEG can be decoded at a fraction of its size.
            if image.width * image.height > MOST_DECODED_PIXELS:
                return None
            small = _in_eight_bits(image)
            small.thumbnail((longest_side, longest_side))
            upright = ImageOps.exif_transpose(small).convert("RGBA")
    except Exception:  # Pillow's decoders raise many kinds of error for a damaged file.
        return None
    paper = Image.new("RGB", upright.size, "white")
    paper.paste(upright, mask=upright)
    jpeg = io.BytesIO()
    paper.save(jpeg, "JPEG", quality=72)
    return jpeg.getvalue()


def _in_eight_bits(image: "Picture") -> "Picture":
    """Scale 16-bit greys down. Pillow would clip them to white, though it scales 16-bit colours itself."""
    if not image.mode.startswith("I"):
        return image
    grey = image.convert("I").point(lambda level: level / 257).convert("L")
    grey.info.pop("transparency", None)
    return grey
