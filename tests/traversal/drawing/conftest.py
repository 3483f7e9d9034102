import pytest

from traversal.drawing import recorder


@pytest.fixture
def walked(monkeypatch):
    """The (structure, position) of each element that the drawing sink has the walker visit."""
    steps, walk = [], recorder.walk

    def counting(*arguments):
        for cursor, element in walk(*arguments):
            steps.append((cursor.structure, cursor.position))
            yield cursor, element

    monkeypatch.setattr(recorder, "walk", counting)
    return steps
