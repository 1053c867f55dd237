"""Tags, palettes, stacks and masks: whatever changes the meaning of a pixel's value."""

from pathlib import Path

import matplotlib
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import debiaslp as dl
from debiaslp.apps import colocalize, read_image
from debiaslp.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::debiaslp.AssumptionWarning")

CASES = Path(__file__).parent / "cases" / "images"
GREY = np.random.default_rng(0).integers(200, size=(12, 20), dtype=np.uint8)
VIRIDIS = matplotlib.colormaps["viridis"](np.arange(256), bytes=True)[:, :3]
LEVELS = np.arange(256, dtype=np.uint8)
RAMPS = {
    "green": np.outer(LEVELS, [0, 1, 0]),
    "gamma": np.outer(255 * (LEVELS / 255) ** 0.5, [1, 1, 1]),
    "inverted": np.outer(LEVELS[::-1], [1, 1, 1]),
    "viridis": VIRIDIS,
    "spectrum": matplotlib.colormaps["hsv"](np.arange(256), bytes=True)[:, :3],
    "hilo": np.vstack([[0, 0, 255], np.outer(LEVELS[1:-1], [1, 1, 1]), [255, 0, 0]]),
}
# One pixel each, three rows and four columns apart.
SOURCE, TARGET = np.zeros((2, 12, 20), np.uint8)
SOURCE[2, 3] = TARGET[5, 7] = 9


def analyse(*images, **options):
    quick = {"samples": 200, "n_resamples": 2, "r": 0.01, "rng": 0, "workers": 1}
    return colocalize(*images, **quick, **options).to_dict()


def cost(*images, **options):
    return analyse(*images, **options)["plug_in_value"]


@pytest.fixture
def tiff(tmp_path):
    def save(array, name="image.tif", **options):
        tifffile.imwrite(tmp_path / name, array, **options)
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("files", "options", "expected"),
    [
        ("palette/a.tif palette/b.tif", {}, 6),
        ("imagej-signed/a.tif imagej-signed/b.tif", {}, 6),
        ("white-is-zero/a.tif white-is-zero/b.tif", {"white_is_zero": "invert"}, 6),
        ("pixel-size/a.tif pixel-size/b.tif", {}, 6),
        ("pixel-size/a.tif pixel-size/b.tif", {"pixel_size": "file"}, 0.3),
        ("pixel-size/a.tif pixel-size/b.tif", {"pixel_size": "file", "unit": "nm"}, 300),
        ("stack/cell.tif", {"stack": "sum"}, 6),
        ("channel-names/cell.ome.tif", {"channels": ("GFP", "rfp")}, 6),
        ("lookup-table/a.png lookup-table/b.png", {}, 6),
    ],
)
def test_two_spots_six_pixels_apart(files, options, expected):
    paths = [CASES / name for name in files.split()]
    assert cost(*paths, **options) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ("white-is-zero/a.tif white-is-zero/b.tif", "--white-is-zero invert"),
        (
            "pixel-size/wide_a.ome.tif pixel-size/wide_b.ome.tif",
            "0.05 by 0.2 µm.*--pixel-size file",
        ),
        ("pixel-size/a.tif pixel-size/other_scale_b.tif", "0.05 µm and .* 0.1 µm"),
        ("stack/cell.tif", "--stack sum"),
    ],
)
def test_what_is_ambiguous_names_its_option(files, message):
    with pytest.raises(dl.InputError, match=message):
        analyse(*(CASES / name for name in files.split()))


def test_the_command_has_the_options(capsys):
    words = ["--stack", "MAX", "--white-is-zero", "keep", "--pixel-size", "file"]
    paths = [str(CASES / "pixel-size" / name) for name in ("a.tif", "b.tif")]
    assert main(["colocalize", *paths, *words, "--samples", "50", "--resamples", "2"]) == 0
    assert "Distances are in µm" in capsys.readouterr().out


def test_a_thumbnail_is_not_the_image(tiff):
    assert read_image(CASES / "thumbnail-first" / "a.tif").shape == (16, 16)
    tiff(GREY[:4, :4])
    notes = []
    assert_array_equal(read_image(tiff(GREY, append=True), notes=notes), GREY)
    assert "largest" in notes[0]


@pytest.mark.parametrize("format", ["PNG", "TIFF"])
@pytest.mark.parametrize("ramp", RAMPS)
def test_an_index_under_a_display_ramp_is_the_intensity(tmp_path, ramp, format):
    image = Image.fromarray(GREY)
    image.putpalette(RAMPS[ramp].astype(np.uint8).tobytes())
    image.save(tmp_path / "image", format)
    assert_array_equal(read_image(tmp_path / "image"), GREY)


@pytest.mark.parametrize("format", ["PNG", "TIFF"])
@pytest.mark.parametrize("shades", [3, 40, 256])
def test_a_fitted_palette_gives_its_colours(tmp_path, shades, format):
    grey = (np.arange(1024).reshape(32, 32) % shades * (255 // (shades - 1))).astype(np.uint8)
    for other in (0 * grey, grey[::-1, ::-1]):
        Image.fromarray(np.dstack([other, grey, 0 * grey])).quantize(256).save(
            tmp_path / "image", format
        )
        shown = np.array(Image.open(tmp_path / "image").convert("RGB"))
        if not other.any() or shades < 256:
            assert_array_equal(read_image(tmp_path / "image", "green"), shown[..., 1])


def test_a_picture_drawn_in_a_colour_map_is_undone(tmp_path):
    Image.fromarray(VIRIDIS[GREY]).save(tmp_path / "image.png")
    # Some neighbouring levels have one colour.
    assert_allclose(read_image(tmp_path / "image.png"), GREY, atol=1)


def test_white_is_zero(tiff):
    path = tiff(GREY, photometric="miniswhite")
    assert_array_equal(read_image(path, white_is_zero="keep"), GREY)
    assert_array_equal(read_image(path, white_is_zero="invert"), 255 - GREY)
    assert_array_equal(read_image(tiff(GREY), white_is_zero="invert"), GREY)
    assert_array_equal(read_image(tiff(GREY > 99), white_is_zero="invert"), GREY > 99)
    notes = []
    path = tiff(GREY, photometric="miniswhite", description="ImageJ=1.54f\n", metadata=None)
    assert_array_equal(read_image(path, notes=notes), GREY)
    assert "--white-is-zero invert" in notes[0]


def test_imagej_calibration_applies_to_each_plane(tiff):
    stack = np.stack([GREY, GREY]).astype(np.uint16)
    metadata = {"axes": "ZYX", "cf": 1, "c0": -2.0, "c1": 0.5, "c2": 0.25}
    read = read_image(tiff(stack, imagej=True, metadata=metadata), stack="sum")
    assert_allclose(read, 2 * (-2 + 0.5 * GREY + 0.25 * GREY.astype(float) ** 2))
    with pytest.raises(dl.InputError, match="32-bit"):
        read_image(tiff(GREY, imagej=True, metadata={"cf": 7, "c0": 1.0}))


@pytest.mark.parametrize("orientation", range(1, 9))
def test_orientation_is_pillows(tiff, orientation):
    path = tiff(GREY, compression="lzw", extratags=[(274, "H", 1, orientation, True)])
    assert_array_equal(read_image(path), np.array(Image.open(path).convert("L")))


def test_other_colour_models_are_refused(tiff):
    with pytest.raises(dl.InputError, match="SEPARATED"):
        read_image(tiff(np.dstack([GREY] * 4), photometric="separated"))


@pytest.mark.parametrize("flavour", [{"imagej": True}, {"ome": True}, {}])
def test_stacks(tiff, flavour):
    stack = np.random.default_rng(1).integers(256, size=(5, 2, 12, 20), dtype=np.uint8)
    path = tiff(stack, metadata={"axes": "ZCYX"}, **flavour)
    assert_array_equal(read_image(path, 2, stack="sum"), stack[:, 1].sum(axis=0))
    assert_array_equal(read_image(path, 2, stack="max"), stack[:, 1].max(axis=0))
    assert_array_equal(read_image(path, 1, stack=5), stack[4, 0])
    for wrong in (0, 6, "mean"):
        with pytest.raises(dl.InputError, match="--stack"):
            read_image(path, 1, stack=wrong)
    assert_array_equal(read_image(tiff(stack[:, 0]), stack="3"), stack[2, 0])
    as_colour = tiff(stack[:4, 0], photometric="rgb", planarconfig="separate")
    assert_array_equal(read_image(as_colour, stack="sum"), stack[:4, 0].sum(axis=0))


def test_a_stack_that_is_cut_short_is_refused(tiff):
    path = tiff(np.stack([GREY] * 9), imagej=True, metadata={"axes": "ZYX"})
    path.write_bytes(path.read_bytes()[:1500])
    with pytest.raises(dl.InputError, match="cut short"):
        read_image(path, stack="sum")


def test_a_plane_may_keep_the_description_of_its_stack(tiff):
    notes = []
    path = tiff(GREY, description="ImageJ=1.54f\nimages=6\nslices=6\n", metadata=None)
    assert_array_equal(read_image(path, notes=notes), GREY)
    assert "states 6 planes" in notes[0]


def test_pages_in_a_circle_are_refused(tiff):
    content = bytearray((path := tiff(GREY, metadata=None)).read_bytes())
    next_page = 8 + 2 + 12 * content[8]
    content[next_page] = 8
    path.write_bytes(content)
    with pytest.raises(dl.InputError, match="circle"):
        read_image(path)


def test_channels_by_imagej_label(tiff):
    metadata = {"axes": "CYX", "Labels": ["DAPI", "Tom20", "DAPI"]}
    path = tiff(np.stack([SOURCE, GREY, TARGET]), imagej=True, metadata=metadata)
    assert_array_equal(read_image(path, "tom20"), GREY)
    with pytest.raises(dl.InputError, match="several channels called 'DAPI'"):
        read_image(path, "DAPI")
    path = tiff(np.stack([SOURCE, GREY]), metadata={"Channel": {"Name": ["GFP", "RFP"]}})
    assert_array_equal(read_image(path, "RFP"), GREY)


@pytest.mark.parametrize(
    "stated",
    [
        {"imagej": True, "resolution": (20, 5), "metadata": {"unit": "micron"}},
        {"imagej": True, "resolution": (0.02, 0.005), "metadata": {"unit": "nm"}},
        {"resolution": (200_000, 50_000), "resolutionunit": "centimeter"},
        {
            "ome": True,
            "metadata": {"PhysicalSizeX": 50, "PhysicalSizeXUnit": "nm", "PhysicalSizeY": 0.2},
        },
    ],
)
def test_oblong_pixels_are_measured_truly(tiff, stated):
    pair = tiff(SOURCE, "a.tif", **stated), tiff(TARGET, "b.tif", **stated)
    report = analyse(*pair, pixel_size="file", unit="nm")
    assert report["plug_in_value"] == pytest.approx(np.hypot(3 * 200, 4 * 50))
    assert report["distance"][-2:] == pytest.approx([600, 650])
    assert report["plug_in"][-2:] == [0, 1]
    report = analyse(*pair, pixel_size=2)
    assert report["plug_in_value"] == pytest.approx(10)
    assert "--pixel-size 2 was used" in report["notes"][0]


def test_a_stated_size_gets_a_note_and_a_print_setting_is_none(tiff):
    report = analyse(CASES / "pixel-size" / "a.tif", CASES / "pixel-size" / "b.tif")
    assert report["unit"] == "pixels" and "0.05 µm" in report["notes"][0]
    pair = tiff(SOURCE, "a.tif", resolution=(72, 72)), tiff(TARGET, "b.tif", resolution=(300, 300))
    assert analyse(*pair)["notes"] == []
    with pytest.raises(dl.InputError, match="no pixel size is stated"):
        analyse(*pair, pixel_size="file")


def test_no_kind_of_mask_is_dropped(tiff, tmp_path):
    spoilt, bad = SOURCE.copy(), np.zeros(SOURCE.shape, bool)
    spoilt[11, 19], bad[11, 19] = 255, True
    alpha = (255 * ~bad).astype(np.uint8)
    Image.fromarray(np.dstack([spoilt, alpha])).save(tmp_path / "alpha.png")
    Image.fromarray(spoilt).save(tmp_path / "keyed.png", transparency=255)
    Image.fromarray(np.dstack([0 * alpha + 255] * 3 + [alpha])).save(tmp_path / "mask.png")
    tiff(spoilt, "paged.tif", metadata=None)
    labels = Image.fromarray((~bad * (1 + GREY % 3)).astype(np.uint8))
    labels.putpalette([255, 255, 255, 0, 0, 255, 255, 0, 0, 0, 255, 0])
    labels.save(tmp_path / "labels.tif")
    assert cost(spoilt, TARGET) > 10
    for source in (
        np.ma.masked_array(spoilt, bad),
        list(np.ma.masked_array(spoilt, bad)),
        np.ma.masked_invalid(np.where(bad, np.nan, spoilt)),
        tmp_path / "alpha.png",
        tmp_path / "keyed.png",
        tiff(np.dstack([spoilt] * 3 + [alpha]), "alpha.tif"),
        tiff(spoilt, "nodata.tif", extratags=[(42113, "s", 0, "255", True)]),
        tiff(~bad, "paged.tif", append=True, photometric="mask", subfiletype=4, metadata=None),
    ):
        report = analyse(source, TARGET)
        assert report["plug_in_value"] == pytest.approx(5)
        assert "1 masked or transparent" in report["notes"][0]
    for mask in (
        np.ma.masked_array(np.ones(bad.shape), bad),
        tiff(~bad, "boolean.tif"),
        tmp_path / "mask.png",
        tmp_path / "labels.tif",
    ):
        assert cost(spoilt, TARGET, mask=mask) == pytest.approx(5)


def test_the_remedies_for_nan_and_negative_pixels_give_the_clean_answer():
    noisy = SOURCE - 0.5 * (GREY < 20) * (SOURCE == 0)
    with pytest.raises(dl.InputError, match=r"negative intensities in \d+\.\d%") as raised:
        analyse(noisy, TARGET)
    share = float(str(raised.value).split("%")[0].split()[-1]) / 100
    assert cost(noisy, TARGET, background_quantile=share + 0.01) == pytest.approx(5)
    assert cost(noisy.clip(0), TARGET) == pytest.approx(5)
    holed = np.where(noisy < 0, np.nan, noisy)
    assert cost(holed, TARGET, mask=np.isfinite(holed)) == pytest.approx(5)
    assert cost(np.nan_to_num(holed), TARGET) == pytest.approx(5)
