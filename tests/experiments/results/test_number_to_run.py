"""The pages say why the number to run is not the plain difference, where that number stands."""

from django.urls import reverse

from tests.markup import text_of
from tests.screening.helpers import narrow_votes
from tests.screening.test_quota import ONE_SKIPPED
from tests.sheets import sheet


def with_a_gap():
    frame = sheet(range(1, 7))
    frame.loc[3, "1"] = None
    return frame


def test_every_page_with_the_headline_explains_it(lab, experiment, web):
    checked = lab.upload(with_a_gap(), check_only=True)
    addresses = [reverse("upload", args=[one["id"]]) for one in (checked, lab.upload(with_a_gap()))]
    addresses += [experiment.get_absolute_url(), reverse("review", args=[experiment.pk])]
    for address in addresses:
        assert ONE_SKIPPED in text_of(web("lab").get(address).text), address
    assert lab.screening["quota_explanation"] == ONE_SKIPPED


def test_under_a_doubt_both_rules_numbers_are_explained(stage, experiment, web):
    votes = narrow_votes()
    stage.upload(experiment, votes.take(votes.stimulus + votes.subject // 12 > 0))
    page = text_of(web("lab").get(experiment.get_absolute_url()).text)
    to_book = experiment.analyses.first().to_book
    assert f"As screened now: run {to_book} more. Why {to_book} more, not" in page
    assert "Under relative: run 12 more. Why 12 more: every PVS needs 24 valid votes" in page
