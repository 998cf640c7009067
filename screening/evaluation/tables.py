"""A ranking as a table, the same in the terminal, on a page and in a report."""

from collections.abc import Sequence

from screening.evaluation.ranking import Result, best_first, has_implausible_output
from screening.labs.tables import ReportTable
from screening.remarks import count


def ranking_table(results: Sequence[Result]) -> ReportTable:
    """Return the `results` of `rank` as a table with a row per model, best first."""
    return ReportTable(
        "Models by RMSE, with 95% intervals",
        ["Rank", "Model", "N", "RMSE", "Pearson", "Spearman", "Outlier ratio", "RMSE*", "Note"],
        [
            [
                result["rank"],
                result["name"],
                result["n"],
                with_interval(result, "rmse"),
                with_interval(result, "pearson"),
                result["spearman"],
                with_interval(result, "outlier_ratio"),
                result["rmse_star"],
                ", ".join(marks(result)),
            ]
            for result in best_first(results)
        ],
    )


def with_interval(result: Result, metric: str) -> str | None:
    """Format the `metric` of `result` like "0.563 (0.537–0.592)", or return None if it has none."""
    if result[metric] is None:
        return None
    low, high = result[f"{metric}_ci95"]
    return f"{result[metric]:.3f} ({low:.3f}–{high:.3f})"


def marks(result: Result) -> list[str]:
    """Return the notes to show beside a ranked `result`, such as "best" or "not blind"."""
    applies = {
        "best": result["rank"] == 1,
        "equivalent to the best": result["equivalent_to_best"] and result["rank"] != 1,
        "not evaluated": result["rmse"] is None,
        f"{count(len(result['missing']), 'clip')} missing": result["missing"],
        "too few clips shared": not result.get("comparable", True),
        "implausible output": has_implausible_output(result),
        "not blind": not result.get("blind", True),
        "late, by exception": result.get("late") and result["exception"],
        "late, no exception": result.get("late") and not result["exception"],
    }
    return [mark for mark, holds in applies.items() if holds]
