import pytest

from tests.campaign.support import write_graphs


@pytest.fixture
def folder(tmp_path):
    write_graphs(tmp_path)
    return tmp_path
