import pytest

from samples import CLINIC


@pytest.fixture
def clinic(workspace, name):
    """The name of a clinic model that no other test touches."""
    workspace.import_files(CLINIC, name=name)
    return name
