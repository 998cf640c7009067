"""Votes from a pandas DataFrame, and results as DataFrames. No other module imports pandas."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from screening.analysis import Analysis
from screening.conclusions.result import Comparison
from screening.factors import with_factor_columns
from screening.formats import InputFile, Reading, ReadOptions, read_votes
from screening.settings import Settings


def read_frame(
    frame: pd.DataFrame, settings: Settings | None = None, options: ReadOptions | None = None
) -> Reading:
    """Read the votes in a DataFrame, as `read_votes` reads a file of the same table.

    Args:
        frame: In any layout that a file may have. Its index counts as a column if it has a name or
            holds text, as after `pivot`. NaN is no vote.
        settings: The test's method and scale. By default, ACR.
        options: What overrules detection.

    Returns:
        The votes and the findings. A finding's row counts the header as row 1.
    """
    index = frame.index
    names_rows = any(index.names) or not pd.api.types.is_numeric_dtype(index)
    content = frame.to_csv(index=names_rows).encode()
    return read_votes([InputFile("DataFrame.csv", content)], settings or Settings(), options)


def to_frames(result: Analysis | Comparison) -> dict[str, pd.DataFrame]:
    """Return the tables of an analysis or a comparison, named as in its JSON.

    An analysis gives `subjects`, `stimuli` with a column per factor, `hrcs` and `srcs`, and under
    2AFC the tables of `pair_comparison`. A comparison gives `levels`, `pairs`, `bd`, and `curves`
    with a row per point. Both give `findings`.
    """
    whole = result.to_json()
    tables: dict[str, Sequence[Mapping[str, Any]]]
    if isinstance(result, Analysis):
        tables = {name: whole[name] for name in ("subjects", "stimuli", "hrcs", "srcs")}
        tables["stimuli"] = with_factor_columns(whole["stimuli"])
        tables |= whole["pair_comparison"] or {}
    else:
        tables = {name: whole[name] for name in ("levels", "pairs", "bd")}
        tables["curves"] = [
            {"src": curve["src"], "level": curve["level"], **point}
            for curve in whole["curves"]
            for point in curve["points"]
        ]
    tables["findings"] = whole["findings"]
    return {name: pd.DataFrame(list(rows)) for name, rows in tables.items()}
