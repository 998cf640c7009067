"""Personal data is erased by its lab or the ILG."""

from experiments.erasure.views.subjects import key_of
from screening.merging import Member
from tests.experiments.every_route.rules import (
    ILG,
    INSIDERS_OF_BOTH,
    LAB,
    LAB_B,
    OWNER,
    form,
    page,
    post,
    table,
)

RULES = table(
    page("erase", "TWO-LABS", INSIDERS_OF_BOTH),
    post(
        "erase",
        "TWO-LABS",
        LAB + ILG,
        body={"subject": key_of(Member("lab", "1", None))},
        not_offered=LAB_B + OWNER,
    ),
    post("api-erase", "TWO-LABS", LAB + ILG, INSIDERS_OF_BOTH, {"number": 1}),
    form("upload-erase", "lab's upload", LAB + ILG),
    post("api-upload-erase", "lab's upload", LAB + ILG),
)
