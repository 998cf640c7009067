"""Small panels for tests, and a plain second implementation of the rules on full tables."""

import json

import numpy as np
from click.testing import CliRunner
from scipy import stats

from screening.analysis import analyse
from screening.planning.simulated import simulated_votes
from screening.settings import Settings
from screening.votes import Stimulus, Subject, Votes
from vqeg_portal.cli import main

NO = np.nan


def votes_of(table, hrcs=None, **more):
    """Rows are PVSs and columns subjects. With `hrcs`, each SRC has that many rows."""
    table = np.asarray(table, float)
    stimulus, subject = np.nonzero(~np.isnan(table))
    stimuli = [
        Stimulus(f"pvs{row}", *([str(row // hrcs + 1), str(row % hrcs)] if hrcs else []))
        for row in range(len(table))
    ]
    subjects = [Subject(str(column + 1)) for column in range(table.shape[1])]
    return Votes(
        tuple(stimuli), tuple(subjects), stimulus, subject, table[stimulus, subject], **more
    )


def table_of(votes):
    table = np.full((len(votes.stimuli), len(votes.subjects)), NO)
    table[votes.stimulus, votes.subject] = votes.value
    return table


def simulated_table(**options):
    return table_of(simulated_votes(**options))


def screened(votes, decisions=(), **settings):
    votes = votes if isinstance(votes, Votes) else votes_of(votes)
    result = analyse(votes, Settings(**settings), decisions).to_json()
    return json.loads(json.dumps(result, allow_nan=False))


def with_status(result, status="rejected"):
    return [row["id"] for row in result["subjects"] if row["status"] == status]


def column(result, name, table="stimuli"):
    return [row[name] for row in result[table]]


def codes(result):
    return [finding["code"] for finding in result["findings"]]


def finding(result, code):
    return next(finding for finding in result["findings"] if finding["code"] == code)


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def run_json(*arguments):
    ran = run(*arguments, "--json")
    assert ran.exit_code == 0, ran.output
    return json.loads(ran.stdout)


def plain_r1(table, subject, correlation=stats.pearsonr):
    rated = ~np.isnan(table[:, subject])
    return correlation(table[rated, subject], np.nanmean(table[rated], axis=1)).statistic


def plain_r2(table, subject, hrcs):
    own = np.nanmean(table[:, subject].reshape(-1, hrcs), axis=0)
    return stats.pearsonr(own, np.nanmean(table, axis=1).reshape(-1, hrcs).mean(axis=0)).statistic


def plain_lpcc(table, threshold=0.75):
    """The subjects removed, in order, each with their r1 at that moment."""
    left, removed = list(range(table.shape[1])), {}
    while len(left) > 2:
        r1 = [plain_r1(table[:, left], at) for at in range(len(left))]
        if min(r1) >= threshold:
            break
        removed[str(left.pop(int(np.argmin(r1))) + 1)] = min(r1)
    return removed


def plain_bt500(table):
    p, q = np.zeros((2, table.shape[1]))
    for row in table:
        given = row[~np.isnan(row)]
        if len(set(given)) > 1:
            kurtosis = round(stats.kurtosis(given, fisher=False), 9)
            reach = (2 if 2 <= kurtosis <= 4 else 20**0.5) * given.std(ddof=1) - 1e-9
            p += row >= given.mean() + reach
            q += row <= given.mean() - reach
    n = (~np.isnan(table)).sum(axis=0)
    return [
        str(at + 1)
        for at in range(len(n))
        if (p[at] + q[at]) / n[at] > 0.05 and abs(p[at] - q[at]) / (p[at] + q[at]) < 0.3
    ]
