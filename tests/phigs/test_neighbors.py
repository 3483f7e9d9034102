import os
import subprocess
import sys
from pathlib import Path

import pytest

import phigs


def import_beside(folder):
    environment = os.environ | {"PYTHONPATH": str(Path(phigs.__file__).parents[1])}
    command = [sys.executable, "-c", "import phigs"]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("name", ["raster.py", "traversal.py", "raster/__init__.py"])
def test_a_module_in_the_way_is_named_and_not_run(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("print('run')")
    result = import_beside(tmp_path)
    assert result.stdout == ""
    assert f"{tmp_path / name.removesuffix('/__init__.py')} is in the way" in result.stderr.splitlines()[-1]


def test_a_folder_of_data_is_not_in_the_way(tmp_path):
    (tmp_path / "raster").mkdir()
    assert import_beside(tmp_path).returncode == 0
