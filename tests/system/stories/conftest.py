import pytest

from tests.system.stories.story import hd6_files, simulated_files


@pytest.fixture(params=["simulated", "HD6"])
def files(request, tmp_path):
    if request.param == "HD6":
        return hd6_files(request.getfixturevalue("reference_data"))
    return simulated_files(tmp_path)
