from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

MODELS = Path(__file__).parents[2] / "shared" / "models"


@pytest.fixture(scope="session")
def models():
    """The folder of public models, which belong to their authors and are not in the repository."""
    if not MODELS.is_dir():
        pytest.skip("the folder of public models is not beside the checkout")
    return MODELS
