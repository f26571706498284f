import importlib.util
from pathlib import Path

import pytest

if importlib.util.find_spec("hypothesis"):
    from hypothesis import settings

    settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=150)
    settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """Reference values and public recordings, in a folder beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "reference").is_dir():
        pytest.skip("the folder of reference values and recordings is not beside the checkout")
    return folder
