import itertools
import multiprocessing
import os
import pickle
import signal
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import phigs
from phigs import elements as el
from phigs.cli import main
from tests.phigs.models.helpers import obj_text


@pytest.fixture
def plank():
    """Long, seen end on, so that a camera fitted to the first frame is too close for the others."""
    elements = [el.SetInteriorColor("red"), phigs.shapes.box((1, 1, 6)), el.SetLocalTransform(phigs.translate(0, 0, 3))]
    store = phigs.Store.from_structures({1: [*elements, el.SetInteriorColor("blue"), phigs.shapes.sphere(0.6)]})
    workstation = phigs.Workstation(store, (48, 32))
    workstation.post(1)
    workstation.look_at(direction=(0, 0, -1))
    return workstation


def outcomes(results):
    return [(result.source_index, result.frame_index, result.png, type(result.error)) for result in results]


def test_without_a_turntable_the_picture_is_the_workstations(plank):
    (result,) = phigs.render_many([plank])
    assert np.array_equal(result.image(), plank.render().rgb)


def test_a_turntable_turns_once_with_all_in_view_and_leaves_the_workstation_alone(plank):
    camera = plank.camera
    frames = np.array([result.image() for result in phigs.render_many([plank], turntable=4)])
    blue = [np.flatnonzero(frame[..., 2].any(axis=0)).mean() for frame in frames[[0, 1, 3]]]
    assert blue[0] == pytest.approx(23.5, abs=0.5)
    assert blue[1] > 36
    assert blue[2] < 11
    assert frames.sum() == frames[:, 1:-1, 1:-1].sum()
    assert plank.camera == camera


def test_a_placed_camera_is_the_first_frames(plank):
    plank.camera = phigs.Camera((1, 2, 9))
    assert np.array_equal(next(phigs.render_many([plank], turntable=5)).image(), plank.render().rgb)


class Immediate(Executor):
    """An executor that we know nothing about, and that pickles whatever it is given."""

    submitted = 0

    def submit(self, function, /, *arguments):
        self.submitted += 1
        function, arguments = pickle.loads(pickle.dumps((function, arguments)))
        future = Future()
        try:
            future.set_result(function(*arguments))
        except Exception as error:
            future.set_exception(error)
        return future


def pool(workers):
    return ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))


@pytest.mark.parametrize(
    "make", [Immediate, lambda: ThreadPoolExecutor(3), lambda: pool(2)], ids=["own", "threads", "processes"]
)
def test_every_executor_gives_the_same_frames_and_errors_in_order(plank, tmp_path, make):
    (tmp_path / "box.obj").write_text(obj_text())
    phigs.convert(tmp_path / "box.obj", tmp_path / "box.phigs", size=(16, 16))
    undrawable = phigs.open_scene(phigs.Scene(plank.store), size=(8, 8)).workstation.copy(device="indexed")
    undrawable = undrawable.copy(phigs.Store.from_structures({1: [el.SetInteriorColor(3), phigs.shapes.box()]}))
    sources = [plank, tmp_path / "gone.obj", undrawable, tmp_path / "box.phigs"]
    with make() as executor:
        for turntable in (None, 9):
            expected = outcomes(phigs.render_many(sources, turntable=turntable))
            assert [(scene, error) for scene, _, png, error in expected if not png] == [
                (1, phigs.FileError),
                (2, phigs.PhigsError),
            ]
            assert len(expected) == 2 + 2 * (turntable or 1)
            assert outcomes(phigs.render_many(sources, executor, turntable=turntable)) == expected


def test_work_is_submitted_only_as_it_is_needed(plank):
    executor = Immediate()
    assert len(list(itertools.islice(phigs.render_many(itertools.repeat(plank), executor), 3))) == 3
    assert executor.submitted == 3


def test_a_pools_tasks_do_not_carry_the_scene(plank):
    sizes = []
    with pool(1) as executor:
        submit = executor.submit
        executor.submit = lambda *task: (sizes.append(len(pickle.dumps(task))), submit(*task))[1]
        assert all(result.png for result in phigs.render_many([plank], executor, turntable=3))
    assert max(sizes) < len(pickle.dumps(plank)) / 10


def test_dask_loses_no_frame_when_a_worker_is_killed(plank, tmp_path):
    distributed = pytest.importorskip("distributed")
    expected = outcomes(phigs.render_many([plank], turntable=40))
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path, "silence_logs": 50}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        results = phigs.render_many([plank], client.get_executor(), turntable=40)
        frames = list(itertools.islice(results, 5))
        (scene,) = (task for key, task in cluster.scheduler.tasks.items() if key.startswith("phigs-scene"))
        victim = next(iter(scene.who_has)).address  # the worker to lose is one that holds the scene
        os.kill(client.run(os.getpid, workers=[victim])[victim], signal.SIGKILL)
        frames += results
        assert outcomes(frames) == expected
        assert victim not in cluster.scheduler.workers

        received = client.run(
            lambda dask_worker: [key for entry in dask_worker.transfer_incoming_log for key in entry["keys"]]
        )
        assert all(len(keys) <= 1 for keys in received.values())

        phigs.save(tmp_path / "a.phigs", plank.store, plank)
        arguments = ["--turntable", "40", "--scheduler", cluster.scheduler_address, "-o", str(tmp_path / "out")]
        assert main(["render", str(tmp_path / "a.phigs"), *arguments]) == 0
    assert [path.read_bytes() for path in sorted((tmp_path / "out").iterdir())] == [png for _, _, png, _ in expected]


def test_a_scene_or_a_store_is_a_source_and_bad_arguments_are_refused_at_once(plank):
    for source in (plank.store, phigs.Scene(plank.store, plank)):
        (result,) = phigs.render_many(source)
        assert repr(result) == "Rendered(source_index=0, frame_index=0, error=None)"
    for arguments, name in ((([plank], 2), "executor"), ((2,), "sources")):
        with pytest.raises(phigs.InvalidValueError, match=name):
            phigs.render_many(*arguments)


def test_a_relative_name_is_found_from_the_folder_of_the_call(tmp_path, monkeypatch):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for color, rgb in (("red", (255, 0, 0)), ("blue", (0, 0, 255))):
            (tmp_path / color).mkdir()
            monkeypatch.chdir(tmp_path / color)
            workstation = phigs.Workstation(phigs.Store.from_structures({1: [phigs.shapes.box()]}), (8, 8))
            workstation.background, workstation.lights[1] = color, phigs.Headlight("white")
            workstation.post(1)
            workstation.camera = phigs.Camera((0, 0, 5))
            phigs.save("a.phigs", workstation.store, workstation)
            with pytest.warns(phigs.PhigsWarning, match="none is on") as caught:
                results = list(phigs.render_many(iter(["a.phigs"]), pool))
                later = [phigs.render_many(["a.phigs"], each, turntable=n) for each in (pool, None) for n in (None, 2)]
                monkeypatch.chdir(tmp_path)
                results += itertools.chain(*later)
            assert [result.image().getpixel((0, 0)) for result in results] == [rgb] * 7
            assert len(caught) == 5  # once for each scene, wherever it was drawn
