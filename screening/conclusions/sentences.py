"""A comparison's figures in words."""

from collections.abc import Mapping, Sequence

from screening.conclusions.pair_tests import ALPHA
from screening.conclusions.rates import names_a_rate
from screening.ids import is_reference
from screening.remarks import LISTED, count
from screening.scores.table import Row
from screening.votes import Level

Labels = Mapping[Level, str]

# From this size on, a source's saving that has no interval is taken to be more than noise.
_CLEAR_PERCENT = 5


def of_savings(bd: Sequence[Row], rate: str, anchor: Level, labels: Labels) -> str:
    """Say what each level saves against `anchor`, the best first; "" if none has a figure."""
    overall = [row for row in bd if row["src"] is None and row["rate_percent"] is not None]
    overall.sort(key=lambda row: row["rate_percent"])
    noun = "bitrate" if names_a_rate(rate) else rate
    sentences = []
    for row in overall[:LISTED]:
        text = (
            f"{labels[row['test']]} needs {_change(row['rate_percent'])} {noun} than "
            f"{labels[anchor]} for the same quality{_interval(row)}"
        )
        tested = sum(one["test"] == row["test"] and one["src"] is not None for one in bd)
        if row["sources"] < tested:
            text += f", on the {row['sources']} of {tested} sources that give a figure"
        sentences.append(f"{text}.{_disagreement(bd, row['test'])}")
    if len(overall) > LISTED:
        sentences.append(f"The table has {count(len(overall) - LISTED, 'more level')}.")
    return " ".join(sentences)


def _disagreement(bd: Sequence[Row], level: Level) -> str:
    """A further sentence if the mean hides that some sources clearly save, and others lose."""
    own = [row for row in bd if row["test"] == level and row["src"] is not None]
    figures = [row for row in own if row["rate_percent"] is not None]
    clear = [
        row["rate_percent"]
        for row in figures
        if (
            abs(row["rate_percent"]) >= _CLEAR_PERCENT
            if row["low"] is None
            else row["low"] * row["high"] > 0
        )
    ]
    if not (clear and min(clear) < 0 < max(clear)):
        return ""
    return f" That depends on the source: from {_change(min(clear))} to {_change(max(clear))}."


def _size(percent: float) -> str:
    return f"{abs(percent):.{0 if abs(percent) >= 9.95 else 1}f}"


def _change(percent: float) -> str:
    return f"{_size(percent)}% {'more' if percent > 0 else 'less'}"


def _interval(row: Row) -> str:
    low, high = row["low"], row["high"]
    if low is None:
        return ""
    if low <= 0 <= high or low * row["rate_percent"] < 0:
        return f" (95%: {_change(low)} to {_change(high)}), which is no clear difference"
    near, far = sorted((low, high), key=abs)
    return f" (95%: {_size(near)} to {_size(far)}%)"


def of_hrcs(pairs: Sequence[Row], labels: Labels, sign: int) -> str:
    """Do as `of_pairs`, but among the processed HRCs. That the reference wins is no news."""
    processed = {hrc: label for hrc, label in labels.items() if not is_reference(hrc)}
    among_them = [pair for pair in pairs if pair["a"] in processed and pair["b"] in processed]
    if len(processed) == len(labels) or all(pair["difference"] is None for pair in among_them):
        return of_pairs(pairs, labels, sign)
    return f"The reference is left aside. {of_pairs(among_them, processed, sign)}"


def of_pairs(pairs: Sequence[Row], labels: Labels, sign: int) -> str:
    """Say which of `pairs` differ. `sign` is -1 where a lower score is better."""
    measured = [pair for pair in pairs if pair["difference"] is not None]
    if not measured:
        return "No two levels have clips that match in all else, so they cannot be compared."
    if len(measured) == 1:
        return _of_one_pair(measured[0], labels, sign)
    clear = [pair for pair in measured if _differs(pair, "p_holm")]
    tested = any(pair["p_holm"] is not None for pair in measured)
    if tested and not clear:
        return f"No clear difference was found among the {len(labels)} levels."
    widest = max(clear or measured, key=lambda pair: abs(pair["difference"]))
    text = f"The widest gap: {_of_one_pair(widest, labels, sign)}"
    for level, label in labels.items():
        if sum(_ordered(pair, sign)[0] == level for pair in clear) == len(labels) - 1:
            return f"{label} is rated better than every other level. {text}"
    return text


def _differs(pair: Row, key: str) -> bool:
    return pair[key] is not None and pair[key] < ALPHA


def _ordered(pair: Row, sign: int) -> tuple[Level, Level]:
    return (pair["a"], pair["b"]) if sign * pair["difference"] > 0 else (pair["b"], pair["a"])


def _of_one_pair(pair: Row, labels: Labels, sign: int) -> str:
    better, worse = (labels[level] for level in _ordered(pair, sign))
    gap, ci95 = abs(pair["difference"]), pair["ci95"]
    text = f"{better} is rated {gap:.2f} better than {worse}"
    if gap < 0.005:
        text = f"{better} and {worse} are rated alike"
    if pair["partial"]:
        text += f" on the {count(pair['matches'], 'clip')} that can be matched"
    if ci95 is None:
        if pair["p_holm_sources"] is None:
            return f"{text}; that could not be tested."
        return (
            f"{text}{'' if _differs(pair, 'p_holm_sources') else ', which is no clear difference'}."
        )
    text += f" (95%: {gap - ci95:z.2f} to {gap + ci95:.2f})"
    return f"{text}." if _differs(pair, "p_holm") else f"{text}, which is no clear difference."


def of_scope(pairs: Sequence[Row], by: str) -> str:
    """Say for which sources the differences between the levels of `by` hold; "" if untested."""
    here, general = (
        [_differs(pair, key) for pair in pairs if pair[key] is not None]
        for key in ("p_holm", "p_holm_sources")
    )
    if not here and not general:
        return ""
    if max(len(here), len(general)) > 1:
        of_all = f"{sum(here or general):,} of {len(here or general):,} pairs differ in score"
        if here and general:
            return f"{of_all} for these sources, and {sum(general):,} for sources in general."
        if general:
            return f"{of_all} for sources in general."
        return f"{of_all}{'' if by in ('src', 'source') else ' for these clips'}."
    if not general:
        return "The difference in score holds for these clips only." if here[0] else ""
    if not here:
        return (
            f"The scores {'' if general[0] else 'are not shown to '}differ for sources in general."
        )
    return {
        (True, True): "The scores differ for these sources, and for sources in general.",
        (True, False): "The scores differ for these sources, but that is not shown for sources in "
        "general.",
        (False, True): "The sources agree on the difference in score, but the subjects do not.",
        (False, False): "The scores do not clearly differ, for these sources or in general.",
    }[here[0], general[0]]
