"""The one reader of images."""

import sys
import warnings
from io import BytesIO

import numpy as np
from PIL import Image, ImageCms, ImageOps

from reproduce.study.errors import BadInput

MOST_PIXELS = 80_000_000
LONGEST_SIDE = 65_500  # that a JPEG file can have

_FORMATS = ("PNG", "JPEG", "TIFF", "BMP", "GIF", "WEBP", "AVIF", "PPM", "JPEG2000")


def read_image(path: str) -> Image.Image:
    """The picture as a viewer shows it on white: upright, and in 8-bit grey or sRGB."""
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path, formats=_FORMATS) as image:
            if image.width * image.height > MOST_PIXELS or max(image.size) > LONGEST_SIDE:
                raise ValueError(
                    f"its {image.width} × {image.height} pixels are beyond the limits of "
                    f"{MOST_PIXELS:,} in all and {LONGEST_SIDE:,} a side"
                )
            if getattr(image, "n_frames", 1) > 1:
                print(f"{path}: only the first frame is used", file=sys.stderr)
            return _plain(ImageOps.exif_transpose(image))
    except Image.UnidentifiedImageError:
        raise BadInput(f"{path} is not an image in any of {', '.join(_FORMATS)}") from None
    except (OSError, ValueError, SyntaxError, EOFError, Image.DecompressionBombError) as error:
        cause = getattr(error, "strerror", None) or error
        raise BadInput(f"cannot read the image {path}: {cause}") from None


def _plain(image: Image.Image) -> Image.Image:
    profile = image.info.get("icc_profile")
    if image.mode.startswith(("I", "F")):
        image = _eight_bits(image)
    mode = "L" if image.mode in ("1", "L", "LA") else "RGB"
    opacity = image.convert("RGBA").getchannel("A") if image.has_transparency_data else None
    if image.mode != "CMYK":
        image = image.convert("RGBA" if opacity else mode).convert(mode)
    if profile and mode == "RGB":
        try:
            source, target = BytesIO(profile), ImageCms.createProfile("sRGB")
            image = ImageCms.profileToProfile(image, source, target, outputMode=mode) or image
        except ImageCms.PyCMSError as error:
            print(f"the image's colour profile is not used: {error}", file=sys.stderr)
    plain = Image.new(mode, image.size, "white")  # which also leaves the metadata behind
    plain.paste(image.convert(mode), mask=opacity)
    return plain


def _eight_bits(image: Image.Image) -> Image.Image:
    """Pillow itself would cut deep grey off at 255."""
    levels, white = np.asarray(image), 1 if image.mode == "F" else 65535
    if not 0 <= levels.min() <= levels.max() <= white:
        raise ValueError(f"its grey levels are not between 0 and {white}")
    grey = Image.fromarray(np.rint(levels * np.float32(255 / white)).astype(np.uint8))
    if "transparency" in image.info:
        grey.putalpha(Image.fromarray(levels != image.info["transparency"]).convert("L"))
    return grey
