"""Any text that the portal accepts can be published. One that it refuses is named."""

import json
import random

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from experiments.models import Blob
from experiments.releases.verification import verify
from tests.experiments.releases.odd_texts import STORABLE, UNSTORABLE, VERY_LONG, odd
from tests.sheets import LEAD, sheet


def send(caller, method, route, body):
    """As JSON with escapes, which alone can carry a lone surrogate."""
    request = getattr(caller.client, method)
    return request(caller.root + route, json.dumps(body), content_type="application/json")


def insist(caller, method, route, draw, body_with):
    """Offer a field the worst texts first. Each is taken, or refused with the field's name."""
    for text in (*UNSTORABLE, VERY_LONG[0], "a\r"):
        answer = send(caller, method, route, body_with(odd(draw, f"x{text}y")))
        if answer.status_code < 300:
            return
        assert answer.status_code == 400, answer.json()
        assert answer.json()["fields"].keys() & body_with("").keys(), answer.json()
    raise AssertionError(answer.json())


def odd_votes(draw):
    pieces = (*STORABLE, *UNSTORABLE)
    rows = sheet().query("`SRC Num` < 4").melt(LEAD, var_name="subject", value_name="vote")
    names = {name: odd(draw, name, pieces) for name in rows["File"].unique()}
    names["src1_hrc1.avi"] = draw.choice(VERY_LONG)
    label, dimension = odd(draw, "north", pieces), odd(draw, "depth", pieces)
    records = [
        {"subject": subject, "lab": label, "dimension": dimension, "vote": vote}
        | {"pvs": names[name], "src": src, "hrc": hrc}
        for _, src, hrc, name, subject, vote in rows.itertuples(index=False)
    ]
    return SimpleUploadedFile("votes.json", json.dumps(records).encode())


@pytest.mark.parametrize("seed", range(2))
def test_whatever_is_accepted_is_published(lab, owner, ilg, experiment, seed):
    draw = random.Random(seed)
    for field in ("title", "description"):
        insist(owner, "patch", "", draw, lambda text, field=field: {field: text})
    upload = lab.settled(lab.client.post(lab.root + "uploads/", {"file": odd_votes(draw)}))
    assert upload["status"] == "accepted", upload["findings"]
    if seed % 2:
        first, *others = (
            {"pvs": odd(draw, "clip") + f"_{src}{hrc}", "src": src, "hrc": hrc}
            for src in "123"
            for hrc in "01234567"
        )
        insist(
            owner,
            "patch",
            "design/",
            draw,
            lambda text: {"clips": [first | {"pvs": f"{text}_10"}, *others]},
        )
    insist(owner, "patch", "design/", draw, lambda text: {"training": [text]})
    insist(owner, "patch", "design/", draw, lambda text: {"hrcs": {"1": text}})
    insist(lab, "patch", "setups/", draw, lambda text: {"make": text})
    insist(ilg, "post", "override/", draw, lambda text: {"rule": "none", "reason": text})
    assert lab.post("submit/").status_code == 200
    review = {"decision": "approve", "digest": ilg.digest}
    insist(ilg, "post", "reviews/", draw, lambda text: review | {"comment": text})
    ilg.post("publish/")
    assert verify(Blob.load(experiment.datasets.get().archive_id)).verified
