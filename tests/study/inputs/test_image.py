import numpy as np
import pytest
from PIL import Image

from reproduce.study.errors import BadInput
from reproduce.study.inputs import image as reader

COLOURS = np.random.default_rng(0).integers(256, size=(5, 7, 3), dtype=np.uint8)
GREYS, PICTURE = COLOURS[..., 0], Image.fromarray(COLOURS)
OPAQUE = np.arange(35).reshape(5, 7) > 0


def turned():
    exif = Image.Exif()
    exif[0x0112] = 6
    return PICTURE.transpose(Image.Transpose.ROTATE_90), "a.png", {"exif": exif}, COLOURS


def clear(pixels):
    with_alpha = np.dstack([pixels, 255 * OPAQUE]).astype(np.uint8)
    shown = np.where(OPAQUE.T, pixels.T, 255).T
    return Image.fromarray(with_alpha), "a.png", {}, shown


@pytest.mark.parametrize(
    ("image", "name", "options", "shown"),
    [
        (PICTURE.quantize(), "a.gif", {}, COLOURS),
        (PICTURE.convert("CMYK"), "a.tif", {}, COLOURS),
        (Image.fromarray(GREYS), "a.bmp", {}, GREYS),
        (Image.fromarray(GREYS.astype(np.uint16) * 257), "a.png", {}, GREYS),
        (Image.fromarray(GREYS / np.float32(255)), "a.tif", {}, GREYS),
        (Image.fromarray(GREYS > 99), "a.png", {}, 255 * (GREYS > 99)),
        turned(),
        clear(COLOURS),
        clear(GREYS),
    ],
)
def test_an_image_is_read_as_a_viewer_shows_it(image, name, options, shown, tmp_path):
    image.save(tmp_path / name, **options)
    found = reader.read_image(tmp_path / name)
    np.testing.assert_array_equal(found, shown)
    assert not found.info


def test_a_cut_file_and_a_huge_image_are_refused(tmp_path, monkeypatch):
    PICTURE.save(file := tmp_path / "a.png")
    (cut := tmp_path / "cut.png").write_bytes(file.read_bytes()[:90])
    with pytest.raises(BadInput, match="truncated"):
        reader.read_image(cut)
    monkeypatch.setattr(reader, "MOST_PIXELS", 30)
    with pytest.raises(BadInput, match="beyond the limits"):
        reader.read_image(file)
