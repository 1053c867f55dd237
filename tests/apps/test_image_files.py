"""Images in the forms that microscopes and image editors write."""

import struct

import imagecodecs
import numpy as np
import pytest
import tifffile
from PIL import Image

import debiaslp as dl
from debiaslp.apps import read_image

GREY, OTHER = np.random.default_rng(0).integers(256, size=(2, 12, 20), dtype=np.uint8)
DEEP = GREY.astype(np.uint16) * 200 + 3
BLANK, OPAQUE = np.zeros_like(GREY), np.full_like(GREY, 255)


def png(array):
    return lambda path: Image.fromarray(array).save(path, "PNG")


def tiff(array, **options):
    return lambda path: tifffile.imwrite(path, array, **options)


def pages(*arrays):
    first, *rest = map(Image.fromarray, arrays)
    return lambda path: first.save(path, "TIFF", save_all=True, append_images=rest)


ONE_CHANNEL = {
    "tiff 8-bit lzw": (tiff(GREY, compression="lzw"), GREY),
    "tiff 16-bit big-endian": (tiff(DEEP, byteorder=">"), DEEP),
    "tiff float": (tiff(GREY / np.float32(4), bigtiff=True), GREY / 4),
    "tiff grey as rgb": (tiff(np.dstack([GREY] * 3)), GREY),
    "tiff planar rgb": (tiff(np.stack([GREY] * 3), photometric="rgb", planarconfig=2), GREY),
    "tiff rgba": (tiff(np.dstack([GREY] * 3 + [OPAQUE])), GREY),
    "tiff with a look-up table": (tiff(GREY, colormap=np.ones((3, 256), np.uint16)), GREY),
    "png 8-bit": (png(GREY), GREY),
    "png 16-bit": (png(DEEP), DEEP),
    "png 16-bit rgb": (
        lambda p: p.write_bytes(imagecodecs.png_encode(np.dstack([DEEP] * 3))),
        DEEP,
    ),
    "png grey and alpha": (png(np.dstack([GREY, OPAQUE])), GREY),
    "png rgba": (png(np.dstack([GREY] * 3 + [OPAQUE])), GREY),
    "png green": (png(np.dstack([BLANK, GREY, BLANK])), GREY),
    "png palette": (lambda p: Image.fromarray(GREY).quantize(256).save(p, "PNG"), GREY),
}
TWO_CHANNELS = {
    "imagej": tiff(np.stack([GREY, OTHER]), imagej=True, metadata={"axes": "CYX"}),
    "ome": tiff(np.stack([GREY, OTHER]), ome=True, metadata={"axes": "CYX"}),
    "channels last": tiff(np.dstack([GREY, OTHER])),
    "pages": pages(GREY, OTHER),
    "red and green": png(np.dstack([GREY, OTHER, BLANK])),
}


@pytest.mark.parametrize("form", ONE_CHANNEL)
def test_one_channel(tmp_path, form):
    save, expected = ONE_CHANNEL[form]
    save(tmp_path / "image")
    np.testing.assert_array_equal(read_image(tmp_path / "image"), expected)


@pytest.mark.parametrize("form", TWO_CHANNELS)
def test_two_channels_must_be_chosen(tmp_path, form):
    TWO_CHANNELS[form](tmp_path / "image")
    np.testing.assert_array_equal(read_image(tmp_path / "image", 1), GREY)
    np.testing.assert_array_equal(read_image(tmp_path / "image", 2), OTHER)
    with pytest.raises(dl.InputError, match="--channels"):
        read_image(tmp_path / "image")
    with pytest.raises(dl.InputError, match="no channel 9"):
        read_image(tmp_path / "image", 9)


def test_a_heat_map_is_undone(tmp_path):
    level = 3 * GREY.astype(int)
    heat = np.dstack([np.clip(level - 255 * k, 0, 255) for k in range(3)]).astype(np.uint8)
    png(heat)(tmp_path / "heat.png")
    notes = []
    np.testing.assert_array_equal(read_image(tmp_path / "heat.png", notes=notes), level)
    assert "false colour" in notes[0]


def _cut_short(save):
    def saver(path):
        save(path)
        path.write_bytes(path.read_bytes()[:150])

    return saver


def _claims_to_be_huge(path):
    png(GREY)(path)
    content = path.read_bytes()
    path.write_bytes(content[:16] + struct.pack(">II", 60_000, 60_000) + content[24:])


@pytest.mark.parametrize(
    ("save", "message"),
    [
        (tiff(np.stack([GREY] * 5), imagej=True, metadata={"axes": "ZYX"}), r"stack \(Z = 5\)"),
        (tiff(GREY.astype(np.complex64)), "complex64"),
        (_cut_short(tiff(GREY)), "cut short"),
        (_cut_short(png(GREY)), "cut short"),
        (_claims_to_be_huge, "60000 × 60000 values, and the limit"),
        (lambda path: Image.fromarray(GREY).save(path, "JPEG"), "not a TIFF or PNG"),
        (lambda path: None, "no such file"),
    ],
)
def test_refusals(tmp_path, save, message):
    save(tmp_path / "image")
    with pytest.raises(dl.InputError, match=message):
        read_image(tmp_path / "image")
