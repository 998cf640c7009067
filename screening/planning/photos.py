"""Photos of a test room. Only their pixels are kept: no script, no location, no other metadata."""

import io
import warnings

from PIL import Image, ImageOps

from screening.findings import InputError
from screening.formats.containers.files import InputFile, refusal

MOST_BYTES = 25 * 1024 * 1024
_MOST_PIXELS = 64_000_000
_BOX = (1600, 1600)


def clean_photo(file: InputFile) -> bytes:
    """Redraw an uploaded photo, so that nothing but its pixels survives.

    Args:
        file: A JPEG, PNG or WebP picture.

    Returns:
        A new JPEG, upright and at most 1600 pixels a side.

    Raises:
        InputError: The file is no such picture, is damaged, or is over 25 MB or 64 megapixels.
    """
    if len(file.content) > MOST_BYTES:
        raise _too_large(file)
    try:
        with warnings.catch_warnings(action="ignore"):
            return _redrawn(file)
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise _too_large(file) from None
    except Exception:  # Pillow's decoders raise many unrelated types on damaged data
        message = "The file is not a JPEG, PNG or WebP picture, or it is damaged."
        raise refusal("not-a-photo", file, message, "Save the photo as a JPEG.") from None


def _redrawn(file: InputFile) -> bytes:
    with Image.open(io.BytesIO(file.content), formats=("JPEG", "PNG", "WEBP")) as opened:
        opened.draft("RGB", _BOX)
        if opened.width * opened.height > _MOST_PIXELS:
            raise _too_large(file)
        opened.thumbnail(_BOX)
        upright = _in_8_bits(ImageOps.exif_transpose(opened)).convert("RGBA")
    canvas = Image.new("RGB", upright.size, "white")
    canvas.paste(upright, mask=upright)
    stream = io.BytesIO()
    canvas.save(stream, "JPEG", quality=85)
    return stream.getvalue()


def _in_8_bits(image: Image.Image) -> Image.Image:
    """Scale 16-bit greys down. Pillow does so for colours, but turns every grey past 255 white."""
    if not image.mode.startswith("I"):
        return image
    image.info.pop("transparency", None)
    return image.point(lambda grey: grey / 257).convert("L")


def _too_large(file: InputFile) -> InputError:
    message = "The photo is over 25 MB or 64 megapixels."
    return refusal("too-large", file, message, "Send a smaller copy.")
