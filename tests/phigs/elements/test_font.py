"""Outline fonts: one that is built here of known shapes, and DejaVu Sans for real scripts."""

import io
import pickle
import subprocess
import sys
import unicodedata

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

import phigs
from phigs import elements as el
from tests.scenes import covered, draw, extent, workstation

pytest.importorskip("uharfbuzz")

SIZE = 128
AT = 8 / SIZE, 64 / SIZE, 0.5  # the corner before column 8 and row 64


def box(left, right, bottom=0, top=500):
    return [(left, bottom), (left, top), (right, top), (right, bottom)]


# The advance and the contours of each glyph. A capital is 500 high.
GLYPHS = {
    ".notdef": (300, []),
    "space": (200, []),
    "H": (400, [box(50, 350)]),
    "O": (500, [box(0, 500), box(100, 400, 100, 400)[::-1]]),
    "plus": (500, [box(0, 500, 200, 300), box(200, 300)]),  # two that overlap
    "asterisk": (500, []),  # as if it were an image
    "D": (500, [[(0, 0), (250, 1000), (500, 0)]]),  # the middle point is a parabola's control point
    "H_H": (600, [box(0, 600, 0, 100)]),
    "alef": (200, [box(0, 200, 0, 100)]),
    "bet": (200, [box(0, 200, 0, 200)]),
}
CODES = dict(zip(map(ord, " HO+*Dאב"), ["space", "H", "O", "plus", "asterisk", "D", "alef", "bet"], strict=True))
FEATURES = "feature kern { pos H O -100; } kern; feature liga { sub H H by H_H; } liga;"


def built(outlines="TrueType"):
    builder = pytest.importorskip("fontTools.fontBuilder").FontBuilder(1000, isTTF=outlines == "TrueType")
    from fontTools.pens.t2CharStringPen import T2CharStringPen
    from fontTools.pens.ttGlyphPen import TTGlyphPen

    pens = {name: TTGlyphPen(None) if builder.isTTF else T2CharStringPen(GLYPHS[name][0], None) for name in GLYPHS}
    for name, (_, contours) in GLYPHS.items():
        for first, *rest in contours:
            pens[name].moveTo(first)
            if name == "D":
                pens[name].qCurveTo(*rest)
            for point in rest * (name != "D"):
                pens[name].lineTo(point)
            pens[name].closePath()
    builder.setupGlyphOrder(list(GLYPHS))
    builder.setupCharacterMap(CODES)
    if builder.isTTF:
        builder.setupGlyf({name: pen.glyph() for name, pen in pens.items()})
    else:
        builder.setupCFF("Blocks", {}, {name: pen.getCharString() for name, pen in pens.items()}, {})
    builder.setupHorizontalMetrics({name: (width, 50 * (name == "H")) for name, (width, _) in GLYPHS.items()})
    builder.setupHorizontalHeader(ascent=600, descent=-150, lineGap=100)
    builder.setupNameTable({"fullName": "Blocks"})
    builder.addOpenTypeFeatures(FEATURES)
    builder.save(file := io.BytesIO())
    return file.getvalue()


@pytest.fixture(scope="module")
def blocks():
    return phigs.Font(built())


@pytest.fixture(scope="module")
def dejavu():
    try:
        return phigs.Font("DejaVuSans.ttf")
    except phigs.FileError:
        pytest.skip("DejaVu Sans is not installed")


def ink(text, font, *attributes, primitive=el.Text):
    """With a capital 20 pixels high, so that a pixel is 25 units."""
    heights = el.SetCharacterHeight(20 / SIZE), el.SetAnnotationHeight(20 / SIZE)
    return covered(draw(*heights, *attributes, primitive(AT, text, font=font), size=(SIZE, SIZE)))


def blocks_at(*boxes):
    """The pixels inside an odd number of (left, right, bottom, top) boxes, in font units."""
    mask = np.zeros((SIZE, SIZE), bool)
    for left, right, bottom, top in np.array(boxes) // 25:
        mask[64 - top : 64 - bottom, 8 + left : 8 + right] ^= True
    return mask


@pytest.mark.parametrize("primitive", [el.Text, el.AnnotationText])
@pytest.mark.parametrize(
    ("text", "boxes"),
    [
        ("O", [(0, 500, 0, 500), (100, 400, 100, 400)]),
        ("+", [(0, 500, 200, 300), (200, 300, 0, 200), (200, 300, 300, 500)]),
        ("H H", [(50, 350, 0, 500), (650, 950, 0, 500)]),
        ("HO", [(50, 300, 0, 500), (300, 800, 0, 500), (400, 700, 100, 400)]),  # kerned
        ("HH", [(0, 600, 0, 100)]),  # a ligature
        ("H\nH", [(50, 350, 0, 500), (50, 350, -850, -350)]),
        ("Hאב H", [(50, 350, 0, 500), (400, 600, 0, 200), (600, 800, 0, 100), (1050, 1350, 0, 500)]),
        ("אHב", [(0, 200, 0, 200), (250, 550, 0, 500), (600, 800, 0, 100)]),
    ],
)
def test_glyphs_are_filled_where_the_font_puts_them(blocks, text, boxes, primitive):
    assert np.array_equal(ink(text, blocks, primitive=primitive), blocks_at(*boxes))


@pytest.mark.parametrize(
    ("attribute", "text", "boxes"),
    [
        (el.SetCharacterSpacing(0.5), "H H", [(50, 350, 0, 500), (1150, 1450, 0, 500)]),
        (el.SetCharacterExpansion(2), "H", [(100, 700, 0, 500)]),
        (el.SetTextAlignment("left", "top"), "H", [(50, 350, -650, -150)]),
        (el.SetCharacterUpVector((1, 0)), "H", [(0, 500, -350, -50)]),
        (el.SetTextPath("up"), "אב", [(-100, 100, 0, 100), (-100, 100, 850, 1050)]),
    ],
)
def test_the_attributes_apply(blocks, attribute, text, boxes):
    assert np.array_equal(ink(text, blocks, attribute), blocks_at(*boxes))


@pytest.mark.parametrize("outlines", ["TrueType", "CFF"])
def test_a_curve_is_followed_to_a_thousandth_of_the_height(outlines):
    state = phigs.State()._replace(character_height=1)
    x, y, _ = el.Text((0, 0), "D", font=phigs.Font(built(outlines)))._shape(state).vertices.T
    x, y = np.sort(x), y[x.argsort()]
    between = np.linspace(0, 1, 500)
    assert np.abs(np.interp(between, x, y) - 4 * between * (1 - between)).max() < 0.0015 + 0.002 * (outlines == "CFF")


def test_features_can_be_turned_off():
    font = phigs.Font(built(), features={"liga": False, "kern": False})
    assert phigs.text_extent("HHO", 500, font=font).right == pytest.approx(1300, abs=0.5)


def test_a_font_of_a_collection_and_an_axis_of_a_variable_font():
    builder = pytest.importorskip("fontTools.fontBuilder").FontBuilder
    from fontTools.ttLib import TTCollection, TTFont
    from fontTools.ttLib.tables.TupleVariation import TupleVariation

    collection = TTCollection()
    collection.fonts = [TTFont(io.BytesIO(built())) for _ in range(2)]
    variable = builder(font=collection.fonts[1])
    variable.setupFvar([("wght", 400, 400, 800, "Weight")], [])
    wider = [(0, 0), (0, 0), (200, 0), (200, 0), (0, 0), (200, 0), (0, 0), (0, 0)]  # the corners, then the metrics
    variable.setupGvar({"H": [TupleVariation({"wght": (0, 1, 1)}, wider)]})
    collection.save(file := io.BytesIO())
    font = phigs.Font(file.getvalue(), 1, {"wght": 600})
    assert np.array_equal(ink("H H", font), blocks_at((50, 450, 0, 500), (750, 1150, 0, 500)))


def test_extent_bounds_picks_and_searches(blocks):
    assert phigs.text_extent("HO", 500, font=blocks)[:4] == pytest.approx((0, 800, -200, 650), abs=0.5)
    station = workstation(el.SetCharacterHeight(0.5), el.Text((0.25, 0.25, 0.5), "O", font=blocks))
    box = np.array(phigs.bounds(station.store, "root"))
    assert box == pytest.approx(np.array([(0.25, 0.05, 0.5), (0.75, 0.9, 0.5)]), abs=1e-3)
    frame = station.render()
    assert frame.pick(9, 16).path == (("root", 2),)
    assert frame.pick(16, 16) is None
    assert len(list(phigs.spatial_search(station.store, "root", (0.5, 0.5, 0.5), 0))) == 1


def test_filled_text_takes_the_text_color_and_no_light_or_interior_attribute(blocks):
    lit = el.SetLightSourceRepresentation(1, phigs.AmbientLight("gray")), el.SetLightSourceState([1])
    surface = el.SetInteriorStyle("hollow"), el.SetEdgeFlag(True), el.SetFaceCulling("front")
    text = el.SetTextColor("red"), el.SetCharacterHeight(1), el.Text((0, 0, 0.5), "H", font=blocks)
    assert draw(*lit, *surface, *text).rgb[:, 4:22].reshape(-1, 3).tolist() == [[255, 0, 0]] * 32 * 18


@pytest.mark.filterwarnings("ignore:the picture is empty")
def test_filled_annotation_of_a_point_out_of_view_is_not_drawn(blocks):
    label = el.AnnotationText((-0.01, 0.5), "H", (0.5, 0), font=blocks)
    assert not covered(draw(el.SetAnnotationHeight(0.3), label)).any()


def test_export_writes_the_triangles(blocks, tmp_path):
    store = phigs.Store.from_structures({1: [el.SetCharacterHeight(5), el.Text((0, 0), "O", font=blocks)]})
    phigs.export_model(tmp_path / "o.glb", store, 1)
    assert pytest.importorskip("trimesh").load(tmp_path / "o.glb", force="mesh").area == pytest.approx(16, abs=0.01)


@pytest.mark.parametrize("character", ["x", "*"])
def test_a_glyph_that_is_absent_or_has_no_outline_is_a_box_and_a_warning(blocks, character):
    with pytest.warns(phigs.PhigsWarning, match=f"U\\+{ord(character):04X}"):
        mask = ink(character, blocks)
    assert extent(mask)[2:] == (44, 63)
    assert not mask[54, 16]


@pytest.mark.parametrize("text", ["", " ", "\n", "\u200d"])
def test_text_with_no_ink(blocks, text, recwarn):
    assert not ink(text, blocks).any()
    assert [each for each in recwarn if "font" in str(each.message)] == []


def test_an_archive_holds_the_glyphs_in_use_and_replays_with_no_font_library(blocks, tmp_path):
    texts = el.Text((0.1, 0.5), "DO\nDאD", font=blocks), el.AnnotationText((0.5, 0.8), "+", font=blocks)
    station = workstation(el.SetCharacterHeight(0.2), el.SetAnnotationHeight(0.1), *texts, size=(64, 64))
    for path in tmp_path / "a.json", tmp_path / "a.phigs":
        phigs.save(path, station.store, station)
        assert phigs.load(path).store["root"][2:] == station.store["root"][2:]
    assert len(texts[0].font.outlines) == 3
    program = """import sys
sys.modules.update(uharfbuzz=None, pathops=None, bidi=None, fontTools=None)
import phigs
sys.stdout.buffer.write(phigs.load(sys.argv[1]).workstation.render().rgb.tobytes())
try: phigs.Font(b"")
except phigs.PhigsError as error: print(error, file=sys.stderr)"""
    replayed = subprocess.run([sys.executable, "-c", program, path], capture_output=True, check=True)
    assert replayed.stdout == station.render().rgb.tobytes()
    assert b".[fonts]" in replayed.stderr


def test_a_new_text_needs_the_font_again(blocks):
    label = el.Text((0, 0), "H", font=blocks)
    assert label.replace(position=(1, 1)) == el.Text((1, 1), "H", font=pickle.loads(pickle.dumps(blocks)))
    assert label.replace(text="O", font=blocks) == el.Text((0, 0), "O", font=blocks)
    assert repr(label) == "Text((0.0, 0.0), 'H', font=<Blocks>)"
    with pytest.raises(phigs.InvalidValueError, match="only the glyphs for 'H'; give the font again"):
        label.replace(text="O")


def test_bad_fonts_and_options_are_refused(blocks, tmp_path):
    (tmp_path / "notes.ttf").write_text("not a font")
    typeset = el.Text((0, 0), "H", font=blocks).font
    for make, error, message in [
        (lambda: phigs.Font(tmp_path / "absent.ttf"), phigs.FileError, "cannot read .*absent.ttf"),
        (lambda: phigs.Font(tmp_path / "notes.ttf"), phigs.FileError, "notes.ttf is not a TrueType or OpenType"),
        (lambda: phigs.Font(built(), 1), phigs.InvalidValueError, "index must be at most 0"),
        (lambda: phigs.Font(built(), variations={"wght": 9}), phigs.InvalidValueError, "no axis 'wght'; it has none"),
        (lambda: phigs.Font(built(), features={"ligatures": 0}), phigs.InvalidValueError, "tag of four letters"),
        (lambda: el.Text((0, 0), "a", font="serif"), phigs.InvalidValueError, "font must be a phigs.Font"),
        (lambda: typeset.replace(outlines=()), phigs.InvalidValueError, "outline 0, and one is not there"),
    ]:
        with pytest.raises(error, match=message):
            make()


def test_real_text_covers_the_pixels_that_freetype_gives(dejavu):
    text, em = "AVRg&é8", 256
    peer = ImageFont.truetype("DejaVuSans.ttf", em)
    image = Image.new("L", (1400, 320))
    ImageDraw.Draw(image).text((20, 240), text, 255, peer, "ls")
    height = el.SetCharacterHeight(em * 1493 / 2048 / 1400)  # DejaVu's H is 1,493 of its 2,048 units high
    frame = draw(height, el.Text((20 / 1400, 1 - 240 / 1400), text, font=dejavu), size=(1400, 1400))
    ours, theirs = covered(frame)[:320], np.array(image) > 127
    assert (ours & theirs).sum() / (ours | theirs).sum() > 0.93


def outlines(text, font):
    typeset = el.Text((0, 0), text, font=font).font
    return [typeset.outlines[number].tobytes() for number in typeset.placements[:, 2]]


def test_arabic_letters_take_their_joined_forms(dejavu):
    forms = ["FINAL", "MEDIAL", "INITIAL"]
    joined = [unicodedata.lookup(f"ARABIC LETTER BEH {form} FORM") for form in forms]
    assert outlines("\N{ARABIC LETTER BEH}" * 3, dejavu) == [outlines(form, dejavu)[0] for form in joined]


@pytest.mark.parametrize(
    ("text", "seen"),
    [("אב 12 גד", "דג 12 בא"), ("אב (גד)", "(דג) בא"), ("a אב 12 b", "a 12 בא b"), ("אב a (b) גד", "דג a (b) בא")],
)
def test_mixed_directions_are_put_in_order_with_their_brackets(dejavu, text, seen):
    assert outlines(text, dejavu) == [outlines(character, dejavu)[0] for character in seen]
