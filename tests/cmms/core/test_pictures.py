import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pillow_heif import register_heif_opener

from cmms.core.printing.photos import printable_photos
from cmms.core.services import attachments


def encoded(image, file_format, **options):
    register_heif_opener()
    image.save(content := io.BytesIO(), file_format, **options)
    return content.getvalue()


def attach(record, content):
    return attachments.attach(record, [SimpleUploadedFile("IMG_1.HEIC", content)], by=None)[0]


@pytest.mark.parametrize(
    ("mode", "level", "file_format"), [("I;16", 128 * 257, "PNG"), ("L", 128, "HEIF"), ("I;16", 128 * 257, "HEIF")]
)
def test_a_mid_grey_picture_prints_mid_grey(pump, mode, level, file_format):
    photo = attach(pump, encoded(Image.new(mode, (1000, 64), level), file_format))

    printed = Image.open(io.BytesIO(printable_photos([photo.pk])[photo.pk]))

    assert (printed.width, printed.getpixel((5, 5))) == (900, pytest.approx((128, 128, 128), abs=3))


def test_an_iphone_photo_is_shown_as_an_upright_jpeg_and_kept_as_it_came(pump, pages, api):
    exif = Image.Exif()
    exif[0x0112] = 6
    content = encoded(Image.new("RGB", (128, 64), "red"), "HEIF", exif=exif.tobytes())
    url = (photo := attach(pump, content)).get_absolute_url()

    shown = pages.get(url)

    picture = Image.open(io.BytesIO(shown.getvalue()))
    assert (picture.format, picture.size) == ("JPEG", (64, 128))
    assert pages.get(url, headers={"If-None-Match": shown["ETag"]}).status_code == 304
    assert pages.get(f"{url}?original").getvalue() == api.get(f"/api/v1/attachments/{photo.pk}/").getvalue() == content


def test_a_damaged_iphone_photo_is_served_as_it_is_and_left_off_paper(pump, pages):
    content = encoded(Image.new("RGB", (64, 64)), "HEIF")[:100]
    photo = attach(pump, content)

    assert (pages.get(photo.get_absolute_url()).getvalue(), printable_photos([photo.pk])) == (content, {})
