"""One ranking: the stored evaluations on a dataset, put on the same clips and in order."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from experiments.common.errors import Invalid
from experiments.comparison.services import sources
from experiments.models import Dataset
from experiments.models.comparison import Evaluation
from screening.evaluation import judging, ranking, same_clips
from screening.evaluation.breakdown import Breakdown, break_down, breakdown_choices
from screening.evaluation.matching import Row
from screening.evaluation.pair_notes import pair_findings, trust_sentence
from screening.findings import InputError

Result = dict[str, Any]


@dataclass(frozen=True)
class Ranking:
    """The models' results on one dimension of one dataset, as one viewer may see them.

    Nothing is loaded or measured until it is asked for, as a page lists many and shows one.

    Attributes:
        evaluations: Those that the viewer may see; at least one.
        ranked: False while the viewer has only their own results, which then have no ranks.
        mapping: How outputs are mapped to scores: "cubic" or "logistic".
    """

    evaluations: Sequence[Evaluation]
    ranked: bool
    mapping: str

    @property
    def dataset(self) -> Dataset:
        """The experiment's or superset's dataset."""
        return self.evaluations[0].dataset

    @property
    def dimension(self) -> str | None:
        """None where the test has no dimensions."""
        return self.evaluations[0].dimension or None

    @property
    def score(self) -> str:
        """The score that the models predict: "mos" or "dmos"."""
        return self.evaluations[0].score

    @property
    def title(self) -> str:
        """The dataset's code and version, and the dimension if there is one."""
        return f"{self.dataset}, {self.dimension}" if self.dimension else str(self.dataset)

    @property
    def key(self) -> str:
        """What selects this ranking in the page's `?on=`."""
        return f"{self.dataset.pk}-{self.dimension}" if self.dimension else str(self.dataset.pk)

    @property
    def marks(self) -> list[str]:
        """For a superset, a sentence on each source that was corrected or withdrawn since."""
        return [] if self.dataset.experiment_id else self.dataset.superset.marks

    @property
    def summary(self) -> str:
        """In words, which model is best, or why there is no ranking."""
        if self.ranked:
            return ranking.summary(self.results)
        return "These are your own results. The ILG has not released the ranking yet."

    @cached_property
    def results(self) -> list[Result]:
        """One for each model, best first, with its `points` on the clips that the models share.

        Those without a rank come last. A late model has none until the ILG grants its exception.
        """
        results = self._on_same_clips()
        competing = [each for each in results if self.ranked and each.model.counts]
        placed = ranking.rank([results[each] for each in competing])
        unranked = [results[each] | ranking.UNRANKED for each in results if each not in competing]
        return [dict(result) for result in ranking.best_first(placed + unranked)]

    def result_of(self, evaluation: Evaluation) -> Result:
        """That of `results` which belongs to `evaluation`."""
        return next(result for result in self.results if result["id"] == evaluation.pk)

    @property
    def findings(self) -> list[dict[str, Any]]:
        """Whether the ranking depends on the mapping, and doubts about the figures over pairs."""
        found = (*ranking.mapping_findings(self.results), *pair_findings(self.results))
        return [finding.to_json() for finding in found]

    @cached_property
    def breakdown_choices(self) -> list[str]:
        """What it can be broken down by: `src`, `hrc`, `experiment` and factors."""
        return breakdown_choices(self._scored)

    def breakdown(self, by: str, only: Evaluation | None = None) -> Breakdown:
        """Measure all models, or `only` one, within each level of `by`.

        Raises:
            Invalid: `by` is none of the `breakdown_choices`.
        """
        try:
            whole = break_down(self.results, self._scored, by)
        except InputError as error:
            raise Invalid(by=f"{error} {error.findings[0].fix}") from error
        return whole.of_model(only.model.name) if only else whole

    @cached_property
    def _scored(self) -> list[Row]:
        return judging.by_dimension(sources.described_rows(self.dataset)).get(self.dimension, [])

    def _on_same_clips(self) -> dict[Evaluation, Result]:
        """Each evaluation's result, without the clips that the models do not share.

        A late model without an exception has no say in that, since most viewers cannot see it.
        """
        own = {each: _stored_result(each) for each in self.evaluations}
        unshared = same_clips.unshared_clips([own[each] for each in own if each.model.counts])
        stand = all(same_clips.stands(result, unshared, self.mapping) for result in own.values())
        scored, scale = [] if stand else self._scored, sources.score_scale(self.dataset)
        results = {
            each: same_clips.without_clips(
                result, unshared, scored, self.score, scale, self.mapping
            )
            for each, result in own.items()
        }
        for result in results.values():
            notes = [note.to_json() for note in same_clips.left_out_notes(result)]
            result["findings"] = [*result["findings"], *notes]
            result["trust"] = trust_sentence(result)
        return results


def _stored_result(evaluation: Evaluation) -> Result:
    model = evaluation.model
    return {
        **evaluation.result,
        "points": evaluation.points,
        "id": evaluation.pk,
        "model": model.pk,
        "name": model.name,
        "proponent": model.organisation.slug,
        "blind": evaluation.blind,
        "late": model.late,
        "exception": model.exception or None,
    }
