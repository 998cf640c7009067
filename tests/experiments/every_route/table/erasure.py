"""Personal data is erased by its lab or the ILG."""

from tests.experiments.every_route.rules import ILG, LAB, form, post, table

RULES = table(
    form("upload-erase", "lab's upload", LAB + ILG),
    post("api-upload-erase", "lab's upload", LAB + ILG),
)
