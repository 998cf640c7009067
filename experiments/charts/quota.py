"""How far each experiment is towards its quota, and which labs its valid subjects came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

from experiments.charts import theme
from experiments.charts.chart import Chart, Numbers, Room, Spec
from experiments.charts.labels import labels_for, width_of
from experiments.charts.theme import name, number
from screening.quota import Quota

_OTHER_LABS = "Other labs"
_COUNTS = ("required", "valid", "towards_quota", "to_book")


@dataclass(frozen=True)
class Progress:
    """One experiment's bar.

    Attributes:
        group: The title of its panel, or "" if there is only one.
        valid_by_lab: The valid subjects, by the name of the lab that sent them.
        caveat: A word or two against taking the count as it stands, or "".
    """

    code: str
    group: str
    quota: Quota
    valid_by_lab: Mapping[str, int]
    caveat: str = ""

    @property
    def reached(self) -> int:
        """How much of the quota there is. Where it holds per PVS, that of the least rated."""
        return self.quota.required - self.quota.needed

    @property
    def tally(self) -> str:
        """The bar's length in words, such as "9 of 24 per PVS"."""
        per_pvs = " per PVS" if self.quota.needed and self.reached < self.quota.valid else ""
        caveat = f", {self.caveat}" if self.caveat else ""
        shown = self.reached if self.quota.needed else self.quota.valid
        return f"{shown:,} of {self.quota.required:,}{per_pvs}{caveat}"


def quota_across_labs(experiments: Sequence[Progress], note: str = "") -> Chart:
    """Chart each experiment's share of its quota as a bar, divided as its valid subjects are.

    Labs that feed one experiment share its one bar, so no quota is counted twice.

    Args:
        experiments: From the top down.
        note: A sentence to add to the chart's own note.
    """
    labs = sorted({lab for one in experiments for lab in one.valid_by_lab})
    shown = dict(zip(labs, labs, strict=True))
    if len(labs) > len(theme.COLOURS):
        shown |= dict.fromkeys(labs[len(theme.COLOURS) - 1 :], _OTHER_LABS)
    names = list(dict.fromkeys(shown.values()))
    scale = {"domain": names, "range": list(theme.COLOURS[: len(names)])}
    groups = theme.grouped(experiments, lambda one: one.group)
    left = width_of(labels_for([one.code for one in experiments])) + 12
    right = width_of([one.tally for one in experiments]) + 12
    panels = [
        theme.titled(_panel(own, shown, scale, left, right), group) for group, own in groups.items()
    ]
    return Chart(
        panels,
        _numbers(experiments, labs),
        Room(left + right + 90, 760, left + right, left + right + 220),
        theme.legend(names, {"color": scale}) if names else None,
        "A full bar is a met quota; its colours are the labs' shares of the valid subjects. "
        f"Where subjects rate only some PVSs, the least rated PVS counts. {note}".strip(),
    )


def _panel(
    experiments: Sequence[Progress], shown: Mapping[str, str], scale: Spec, left: int, right: int
) -> Spec:
    labels = labels_for([one.code for one in experiments])
    rows, height = theme.named_rows(labels, None, 22)
    rows["axis"] |= {"grid": False, "minExtent": left}
    bars = list(zip(labels, experiments, strict=True))
    axis = {"format": "%", "grid": False, "values": [0, 0.5, 1], **theme.across(height)}
    share = number("from", "Share of the quota", scale={"domain": [0, 1]}, axis=axis)
    extent = {"x": share, "x2": {"field": "to"}}
    tracks = [{"label": label, "from": 0, "to": 1, "tally": one.tally} for label, one in bars]
    tooltip = [name("sender", "Lab"), number("valid", "Valid subjects", format=",")]
    return {
        "height": height,
        "data": {"values": tracks},
        "encoding": {"y": rows},
        "layer": [
            {"mark": {"type": "bar", "color": theme.RULE, "height": 12}, "encoding": extent},
            {
                "data": {"values": [part for bar in bars for part in _parts(*bar, shown)]},
                "mark": {"type": "bar", "height": 12, "stroke": "white", "strokeWidth": 0.5},
                "encoding": extent
                | {"fill": name("lab", None, scale=scale, legend=None), "tooltip": tooltip},
            },
            {
                "mark": {"type": "text", "align": "left", "dx": 6, "color": theme.INK},
                "encoding": {"x": share | {"field": "to"}, "text": {"field": "tally"}},
            },
        ],
    }


def _parts(label: str, experiment: Progress, shown: Mapping[str, str]) -> list[Spec]:
    by_lab = {lab: valid for lab, valid in sorted(experiment.valid_by_lab.items()) if valid}
    if not by_lab:
        return []
    each = experiment.reached / experiment.quota.required / sum(by_lab.values())
    return [
        {"label": label, "lab": shown[lab], "sender": lab, "valid": valid}
        | {"from": round((end - valid) * each, 4), "to": round(end * each, 4)}
        for (lab, valid), end in zip(by_lab.items(), accumulate(by_lab.values()), strict=True)
    ]


def _numbers(experiments: Sequence[Progress], labs: Sequence[str]) -> Numbers:
    return Numbers(
        ["experiment", "campaign", *_COUNTS, "caveat", *(f"valid from {lab}" for lab in labs)],
        [
            [
                *(one.code, one.group, one.quota.required, one.quota.valid),
                *(one.reached, one.quota.to_book, one.caveat),
                *(one.valid_by_lab.get(lab) for lab in labs),
            ]
            for one in experiments
        ],
    )
