from typing import NamedTuple

import pytest

import phigs
from phigs import elements as el
from phigs.cli import main
from tests.phigs.models.helpers import obj_text


class Result(NamedTuple):
    status: int
    out: str
    err: str

    def error(self):
        """The one line of a command that failed as it should."""
        assert (self.status, self.out, self.err.count("\n")) == (2, "", 1), self
        assert self.err.startswith("phigs: error: ")
        assert "unexpected" not in self.err
        return self.err


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command line in a folder that holds box.obj and car.phigs."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "box.obj").write_text(obj_text())
    wheel, moved = el.ExecuteStructure(7), el.SetLocalTransform(phigs.translate(2, 0, 0))
    structures = {"car": [el.SetInteriorColor("red"), wheel, moved, wheel], 7: [phigs.shapes.box()]}
    workstation = phigs.Workstation(phigs.Store.from_structures(structures), (40, 30))
    workstation.post("car")
    workstation.look_at()
    phigs.save("car.phigs", workstation.store, workstation)

    def run(line, *more):
        status = main([*line.split(), *map(str, more)])
        return Result(status, *capsys.readouterr())

    return run
