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


def plain_relative(table):
    """The subjects removed, in order, each with their r and the median at that moment."""
    left, removed = list(range(table.shape[1])), {}
    while True:
        figures = {}
        for subject in left:
            others = table[:, [one for one in left if one != subject]]
            shared = ~np.isnan(table[:, subject]) & ~np.isnan(others).all(axis=1)
            own, mean = table[shared, subject], np.nanmean(others[shared], axis=1)
            if len(set(own)) > 1 and np.ptp(mean) > 1e-9:
                figures[subject] = stats.pearsonr(own, mean).statistic, int(shared.sum())
        z = {one: np.arctanh(np.clip(r, -0.999, 0.999)) for one, (r, _) in figures.items()}
        m, mz = np.median([r for r, _ in figures.values()]), np.median(list(z.values()))
        failing = {
            one: r
            for one, (r, n) in figures.items()
            if r < 2 / 3 * m and z[one] < mz - 2 / max(n - 3, 1) ** 0.5
        }
        if not failing:
            return removed
        worst = min(failing, key=failing.get)
        removed[str(worst + 1)] = failing[worst], m
        left.remove(worst)


def narrow_votes(method="acr", **options):
    """Honest, simulated votes on 48 clips that lie within one and a half steps of each other."""
    quality = np.tile(np.linspace(4.3, 2.8, 8), 6)
    return simulated_votes(method, quality=quality, **{"noise": 0.65} | options)


def with_retouched_copies(table, copies):
    """The last `copies` subjects replaced by the first ones, each with one vote changed."""
    table = table.copy()
    for at in range(copies):
        table[:, at - copies] = table[:, at]
        table[at, at - copies] += 1 if table[at, at] < 5 else -1
    return table
