import numpy as np
import pytest

import phigs
from tests.phigs.models.helpers import CORNERS, QUADS, faces, imported, volume

pytest.importorskip("cascadio")
pytestmark = pytest.mark.filterwarnings("error")


def assembly():
    """An orange cube 10 mm wide, used twice in a tray."""
    lines = []

    def add(text):
        lines.append(f"#{len(lines) + 1}={text};")
        return f"#{len(lines)}"

    def point(place):
        return add(f"CARTESIAN_POINT('',{tuple(map(float, place))})")

    def axes(origin, z=(0, 0, 1), x=(1, 0, 0)):
        z, x = (add(f"DIRECTION('',{tuple(map(float, way))})") for way in (z, x))
        return add(f"AXIS2_PLACEMENT_3D('',{point(origin)},{z},{x})")

    def product(name, shape):
        made = add(f"PRODUCT('{name}','{name}','',({add(f'''PRODUCT_CONTEXT('',{field},'mechanical')''')}))")
        version = add(f"PRODUCT_DEFINITION_FORMATION('','',{made})")
        stage = add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{field},'design')")
        definition = add(f"PRODUCT_DEFINITION('design','',{version},{stage})")
        owner = add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
        add(f"SHAPE_DEFINITION_REPRESENTATION({owner},{shape})")
        return definition

    def chain(inner, *forms):
        for form in forms:
            inner = add(form.format(inner))
        return inner

    field = add("APPLICATION_CONTEXT('automotive design')")
    unit = add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
    space = add(
        f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({unit}))REPRESENTATION_CONTEXT('',''))"
    )
    sides = []
    for quad in 10 * np.array(CORNERS)[np.array(QUADS)]:
        along = quad[1] - quad[0]
        plane = chain(axes(quad[0], np.cross(along, quad[3] - quad[0]), along), "PLANE('',{})")
        loop = ",".join(map(point, quad))
        sides.append(
            chain(loop, "POLY_LOOP('',({}))", "FACE_OUTER_BOUND('',{},.T.)", f"FACE_SURFACE('',({{}}),{plane},.T.)")
        )
    solid = chain(",".join(sides), "CLOSED_SHELL('',({}))", "FACETED_BREP('',{})")
    origin, places = axes((0, 0, 0)), [axes((x, 0, 0)) for x in (20, 50)]
    cube = add(f"FACETED_BREP_SHAPE_REPRESENTATION('',({origin},{solid}),{space})")
    tray = add(f"SHAPE_REPRESENTATION('',({','.join(places)}),{space})")
    whole, part = product("tray", tray), product(r"d\X2\00E9\X0\ 1", cube)
    for name, place in zip(("near", "far"), places, strict=True):
        move = add(f"ITEM_DEFINED_TRANSFORMATION('','',{origin},{place})")
        link = add(
            f"(REPRESENTATION_RELATIONSHIP('','',{cube},{tray})"
            f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move})SHAPE_REPRESENTATION_RELATIONSHIP())"
        )
        use = add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{name}','{name}','',{whole},{part},$)")
        chain(use, "PRODUCT_DEFINITION_SHAPE('','',{})", f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({link},{{}})")
    chain(
        add("COLOUR_RGB('',1.,0.6,0.)"),
        "FILL_AREA_STYLE_COLOUR('',{})",
        "FILL_AREA_STYLE('',({}))",
        "SURFACE_STYLE_FILL_AREA({})",
        "SURFACE_SIDE_STYLE('',({}))",
        "SURFACE_STYLE_USAGE(.BOTH.,{})",
        "PRESENTATION_STYLE_ASSIGNMENT(({}))",
        f"STYLED_ITEM('',({{}}),{solid})",
        f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({{}}),{space})",
    )
    header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));"
    return "\n".join(["ISO-10303-21;", "HEADER;", header, "ENDSEC;", "DATA;", *lines, "ENDSEC;", "END-ISO-10303-21;"])


def test_an_assembly_keeps_its_hierarchy_names_instances_and_colors(tmp_path):
    scene = imported(tmp_path, "a.STEP", assembly().encode("utf-16"))
    assert set(scene.store.graph.edges) == {
        ("a", "tray"), ("tray", "near"), ("tray", "far"), ("near", "dé 1"), ("far", "dé 1"),
    }  # fmt: skip
    assert np.allclose(phigs.bounds(scene.store, "a"), [(0.02, 0, 0), (0.06, 0.01, 0.01)])
    assert volume(scene) == pytest.approx(2e-6)
    assert np.allclose([face.colors for face in faces(scene)], (1, 0.6, 0), atol=1e-5)


def test_a_damaged_file_gives_an_error_and_prints_nothing(tmp_path, capfd):
    with pytest.raises(phigs.ModelError, match=r"could not read it: .*Line \d+"):
        imported(tmp_path, "a.stp", assembly()[:900])
    assert capfd.readouterr() == ("", "")
