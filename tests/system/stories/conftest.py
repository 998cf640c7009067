from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.sheets import sheet, tab


@dataclass(frozen=True)
class Files:
    """24 subjects of whom subject 2 falls, and a 25th."""

    code: str
    first: Path
    top_up: Path
    reason: str


@pytest.fixture(params=["simulated", "HD6"])
def files(request, tmp_path):
    if request.param == "HD6":
        folder = request.getfixturevalue("reference_data") / "hdtv"
        first, top_up = folder / "HD6_SubjectiveData.tab", folder / "HD6_topup_simulated.tab"
        return Files("HD6", first, top_up, "r1 = 0.743 is below 0.75")
    first, top_up = tmp_path / "day1.tab", tmp_path / "day2.tab"
    first.write_bytes(tab(sheet(code="STORY", random_voters=[2])).content)
    top_up.write_bytes(tab(sheet([25], code="STORY")).content)
    return Files("STORY", first, top_up, "is below 0.75")
