"""A fuzz target for the tags and metadata of images."""

import io
from pathlib import Path

import numpy as np
import tifffile
from fuzz_harness import Target
from PIL import Image

from debiaslp.apps import colocalize

CASES = Path(__file__).parents[1] / "apps" / "cases" / "images"
GREY = np.random.default_rng(0).integers(200, size=(5, 6), dtype=np.uint8)
# A replacement of another length moves every offset after it, so most of these are short.
WORDS = [*b"0 9 -1 99 1e9 nan inf um nm XYZCT 99999999".split(), b"\0\0", b"\xff\xff", b"\1\0"]


def saved(write, *arguments, **options):
    write(buffer := io.BytesIO(), *arguments, **options)
    return buffer.getvalue()


def image_seeds():
    pair = np.stack([GREY, GREY[::-1]])
    calibrated = {"axes": "CYX", "Labels": ["a", "b"], "unit": "um", "cf": 1, "c0": 0, "c1": 1}
    sized = {"axes": "ZYX", "PhysicalSizeX": 0.05, "PhysicalSizeY": 0.15, "UUID": "0"}
    tags = [(274, "H", 1, 6, True), (42113, "s", 0, "255", True)]
    tiff = tifffile.imwrite
    made = [
        saved(tiff, pair, imagej=True, resolution=(20, 10), metadata=calibrated | {"c2": 0.5}),
        saved(tiff, pair, ome=True, metadata=sized),
        saved(tiff, GREY, extratags=tags, resolution=(1e5, 1e5), resolutionunit="centimeter"),
        saved(tiff, GREY / 2, photometric="miniswhite", compression="zlib", tile=(16, 16)),
        saved(tiff, np.dstack([GREY] * 3 + [0 * GREY + 255]), bigtiff=True, byteorder=">"),
        saved(Image.fromarray(GREY).quantize(9).save, "PNG", transparency=1, dpi=(1e6, 1e6)),
    ]
    cases = [path.read_bytes() for path in sorted(CASES.glob("*/*"))]
    return [{"image": content} for content in 4 * made + cases]


def analyse(path):
    # The file's own bytes choose the options, so that a failure repeats.
    choice = sum(path.read_bytes())
    options = {
        "channels": [None, (1, 1), (1, "b")][choice % 3],
        "stack": [None, "sum", "max", 2][choice // 3 % 4],
        "pixel_size": [None, "file", 2.0][choice // 12 % 3],
        "mask": [None, path][choice // 36 % 2],
    }
    quick = {"samples": 5, "r": 1.0, "n_resamples": 2, "workers": 1, "rng": 0}
    report = colocalize(path, path, white_is_zero="invert", **options, **quick)
    return report.summary(), report.to_dict()


TARGETS = [Target("images", image_seeds, analyse, WORDS)]
