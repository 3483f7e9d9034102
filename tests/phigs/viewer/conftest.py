from contextlib import ExitStack

import pytest

import phigs


@pytest.fixture
def serve():
    """Starts viewers, and closes them after the test."""
    with ExitStack() as stack:
        yield lambda source: stack.enter_context(phigs.view(source, browser=False, block=False))
