"""The files that follow from an experiment's votes. Building and verifying both write them."""

from collections.abc import Iterator

from experiments.releases.packaging import ReleaseFile, file_stem
from experiments.releases.snapshot import Result
from screening.factors import with_factor_columns
from screening.formats import writers
from screening.settings import Settings
from screening.votes import Votes

VOTES = "votes.csv"
REJECTED_VOTES = "rejected_votes.csv"
SCORES = "scores.csv"
SCREENING = "screening.json"


def scores_file(result: Result, code: str) -> ReleaseFile:
    """Write scores.csv: the `stimuli` rows of `result`, each led by the experiment's `code`."""
    scores = with_factor_columns(result["stimuli"])
    columns = list(dict.fromkeys(name for row in scores for name in row))
    rows = ([code, *map(row.get, columns)] for row in scores)
    about = "Each PVS's score, with its spread and its 95% interval."
    return ReleaseFile(SCORES, about, writers.table_csv(["experiment", *columns], rows))


def vote_files(valid: Votes, settings: Settings, code: str) -> Iterator[ReleaseFile]:
    """Yield the votes as votes.csv, as the plan's `.tab` file (not for 2AFC) and as sureal.json.

    Args:
        valid: The valid subjects' votes only.
        settings: Those of the analysis. The method decides what a row holds.
        code: The experiment's code, which also names the `.tab` file.
    """
    yield ReleaseFile(
        VOTES, "The valid subjects' votes, one per row.", writers.votes_csv(valid, settings)
    )
    if settings.method != "2afc":
        yield ReleaseFile(
            f"{file_stem(code)}_SubjectiveData.tab",
            "The same votes in the test plan's layout: a row per PVS, a column per subject.",
            writers.plan_tab(valid, code),
        )
    about = "The same votes as a dataset for sureal."
    if settings.method == "2afc":
        about = "Each subject's share of wins per clip, as a dataset for sureal."
    yield ReleaseFile("sureal.json", about, writers.sureal_json(valid, settings, code))


def rejected_file(rejected: Votes, settings: Settings) -> ReleaseFile:
    """Write rejected_votes.csv, which has the layout of votes.csv, from the `rejected` votes."""
    about = "The votes of the subjects whom the rule rejected. They enter no score."
    return ReleaseFile(REJECTED_VOTES, about, writers.votes_csv(rejected, settings))
