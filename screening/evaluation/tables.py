"""A ranking as a table, the same in the terminal, on a page and in a report."""

from collections.abc import Sequence

from screening.evaluation.breakdown import Breakdown
from screening.evaluation.pair_notes import rounded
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


def pairs_table(results: Sequence[Result]) -> ReportTable:
    """Return the figures that stand beside the ranking: Pinson's, Kendall's and Krasula's."""
    differences = {"practical_ci": "Trusted difference", "ideal_ci": "Strictly trusted"}
    others = {
        "people": "People",
        "kendall": "Kendall",
        "auc_different": "AUC different",
        "auc_better": "AUC better",
        "correct": "Correct",
    }
    return ReportTable(
        "Models on pairs of clips",
        ["Model", *differences.values(), *others.values()],
        [
            [
                result["name"],
                *(result[key] and rounded(result[key]) for key in differences),
                *(result[key] for key in others),
            ]
            for result in best_first(results)
            if result["rmse"] is not None
        ],
    )


def breakdown_table(breakdown: Breakdown) -> ReportTable:
    """Return a `breakdown` with a row per level and model."""
    title = factor_title(breakdown.by)
    keys = ("name", "rank", "n", "rmse", "bias", "pearson", "spearman")
    return ReportTable(
        f"Models by {title}",
        [title, "Model", "Rank", "N", "RMSE", "Bias", "Pearson", "Spearman"],
        [
            [str(level["level"]), *(model[key] for key in keys)]
            for level in breakdown.levels
            for model in level["models"]
        ],
    )


def factor_title(name: str) -> str:
    """Return how the factor or id `name` is written in a heading."""
    return name.upper() if name in ("src", "hrc") else name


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
