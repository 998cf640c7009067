import io

import pytest
from PIL import Image

from screening.findings import InputError
from screening.formats.containers.files import InputFile
from screening.planning.photos import clean_photo

SCRIPT = b"<script>alert(1)</script>"
ORIENTATION, DESCRIPTION = 0x0112, 0x010E


def picture(kind="JPEG", size=(40, 20), mode="RGB", **more):
    stream = io.BytesIO()
    Image.new(mode, size, "red").save(stream, kind, **more)
    return stream.getvalue()


def cleaned(content):
    return clean_photo(InputFile("room.jpg", content))


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_only_the_upright_pixels_are_kept(kind):
    tags = Image.Exif()
    tags.update({ORIENTATION: 6, DESCRIPTION: SCRIPT.decode()})
    result = cleaned(picture(kind, exif=tags, comment=SCRIPT) + SCRIPT)
    assert SCRIPT not in result
    with Image.open(io.BytesIO(result)) as image:
        assert (image.format, image.size, dict(image.getexif())) == ("JPEG", (20, 40), {})
        assert image.getpixel((10, 10)) == pytest.approx((255, 0, 0), abs=5)


@pytest.mark.parametrize(
    "content",
    [
        b'<svg xmlns="http://www.w3.org/2000/svg">' + SCRIPT + b"</svg>",
        b"\xff\xd8\xff" + SCRIPT,
        picture("PNG", (400, 400))[:100],
        b"",
    ],
    ids=["svg", "html", "cut", "empty"],
)
def test_what_is_no_photo_is_refused(content):
    with pytest.raises(InputError, match="not a JPEG"):
        cleaned(content)


def test_a_small_file_of_too_many_pixels_is_refused():
    with pytest.raises(InputError, match="megapixels"):
        cleaned(picture("PNG", (9000, 9000), "1"))


@pytest.mark.parametrize("size", [(40, 20), (4000, 20)], ids=["small", "to be shrunk"])
def test_a_16_bit_photo_keeps_its_shades(size):
    stream = io.BytesIO()
    Image.new("I;16", size, 0x4000).save(stream, "PNG")
    with Image.open(io.BytesIO(cleaned(stream.getvalue()))) as image:
        assert image.getpixel((1, 1)) == pytest.approx((0x40,) * 3, abs=2)
