import io
from pathlib import Path

import pytest
from PIL import Image

from bsfield.importers.photos import only_listed, printable

HEIC = (Path(__file__).parent / "fixtures" / "turned.heic").read_bytes()
"""128 × 64, red on the left and blue on the right, to be turned a quarter clockwise."""


def test_a_phones_heic_is_shown_upright():
    pytest.importorskip("pi_heif")
    shown = Image.open(io.BytesIO(printable(HEIC)))
    assert shown.size == (64, 128)
    assert shown.getpixel((32, 20)) == pytest.approx((255, 0, 0), abs=20)
    assert only_listed("IMG_0001.HEIC", HEIC) is None


def test_200_megapixels_are_scaled_down():
    packed = io.BytesIO()
    Image.new("1", (16320, 12240)).save(packed, "JPEG")
    assert Image.open(io.BytesIO(printable(packed.getvalue()))).size == (1400, 1050)


def test_whoever_attaches_a_photo_that_cannot_be_shown_is_told():
    assert "only list it" in str(only_listed("IMG_0001", HEIC[:200]))
    assert "only list it" in str(only_listed("roof.DNG", b"II*\0"))
    assert only_listed("licence.pdf", b"%PDF-1.7") is None
