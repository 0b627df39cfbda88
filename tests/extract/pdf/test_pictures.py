from io import BytesIO

import pytest
from PIL import Image

from tieout.extract.pdf.pictures import crops, debug_picture
from tieout.model.errors import TieoutError
from tieout.model.sources import Source


def where(png, wanted):
    """The box around the pixels whose colour passes the test, and the picture."""
    picture = Image.open(BytesIO(png)).convert("RGB")
    data = picture.tobytes()
    mask = bytes(255 * wanted(*data[index : index + 3]) for index in range(0, len(data), 3))
    return Image.frombytes("L", picture.size, mask).getbbox(), picture


@pytest.mark.parametrize("drawn", [0, 90, 180, 270])
def test_a_crop_is_an_upright_strip_from_the_label_to_the_marked_cell(page, plant, entries, drawn):
    page.translate(306, 396)
    page.rotate(drawn)
    page.translate(-306, -396)
    page.table(plant, top=300)
    first, last = (entry.source for entry in entries(page.read())[8:12:3])
    marks = [where(png, lambda red, green, _: red > 150 and green < 80) for png in crops(page.path, [last, first])]
    (right, strip), (left, _) = marks
    assert strip.width > 5 * strip.height
    assert left[2] < 0.1 * strip.width and right[0] > 0.8 * strip.width
    assert (right[1] + right[3]) / 2 == pytest.approx(strip.height / 2, abs=3)


def test_the_debug_picture_draws_rows_where_the_table_is(page, plant):
    page.table(plant)
    page.save()
    rows, picture = where(debug_picture(page.path, 1), lambda red, green, blue: green > 100 > red and blue < 100)
    points = [edge * 612 / picture.width for edge in rows]
    assert points == pytest.approx([50, 106, 450, 167], abs=2)


def test_a_page_that_is_not_there(page):
    page.showPage()
    page.save()
    with pytest.raises(TieoutError, match="there is no page 2"):
        debug_picture(page.path, 2)
    with pytest.raises(TieoutError, match="there is no page 9"):
        crops(page.path, [Source(page=9, box=(0, 0, 5, 5))])
