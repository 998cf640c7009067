"""How the votes spread over the scale."""

from collections.abc import Sequence
from itertools import accumulate

from experiments.charts import theme
from experiments.charts.chart import Chart, Numbers, Room, Spec
from experiments.charts.labels import labels_for, width_of
from experiments.charts.theme import name, number

# Eleven even steps of viridis, which rises in lightness and so needs no colour vision.
_VIRIDIS = (
    *("#440154", "#482475", "#414487", "#355f8d", "#2a788e", "#21918c"),
    *("#22a884", "#44bf70", "#7ad151", "#bddf26", "#fde725"),
)
_LEAST_WRITTEN_SHARE = 0.12


def vote_distribution(
    categories: Sequence[str], names: Sequence[str], counts: Sequence[Sequence[int]]
) -> Chart:
    """Chart each group's votes as one bar, divided among the categories of the scale.

    Args:
        categories: Two to eleven, from the bottom of the scale up.
        names: What each group of votes is called. Each has some.
        counts: For each group, its number of votes in each category.
    """
    last = len(categories) - 1
    steps = [round(at * (len(_VIRIDIS) - 1) / last) for at in range(last + 1)]
    scale = {"domain": list(categories), "range": [_VIRIDIS[step] for step in steps]}
    labels = [names[0], *labels_for(names[1:])]
    segments = [
        [
            {"label": label, "category": category, "votes": votes, "dark": step <= 5}
            | {"from": round((end - votes) / sum(own), 4), "to": round(end / sum(own), 4)}
            | {"share": round(votes / sum(own), 4)}
            for category, step, votes, end in zip(
                categories, steps, own, accumulate(own), strict=True
            )
            if votes
        ]
        for label, own in zip(labels, counts, strict=True)
    ]
    margin = width_of(labels) + 25
    return Chart(
        [_panel(labels[part], segments[part], scale) for part in theme.parts_of(len(labels))],
        Numbers(
            ["votes_on", *categories], [[n, *own] for n, own in zip(names, counts, strict=True)]
        ),
        Room.for_rows(margin, 800),
        theme.legend(categories, {"color": scale}),
    )


def _panel(labels: Sequence[str], segments: Sequence[Sequence[Spec]], scale: Spec) -> Spec:
    rows, height = theme.named_rows(labels, None, 20)

    def share(field: str) -> Spec:
        axis = {"format": "%", "grid": False, **theme.across(height)}
        return number(field, "Share of the votes", scale={"domain": [0, 1]}, axis=axis)

    tooltip = [
        name("category", "Vote"),
        number("votes", "Votes", format=","),
        number("share", "Share", format=".1%"),
    ]
    ink = {"condition": {"test": "datum.dark", "value": "white"}, "value": "black"}
    return {
        "height": height,
        "data": {"values": [segment for bar in segments for segment in bar]},
        "encoding": {"y": rows | {"axis": rows["axis"] | {"grid": False}}, "tooltip": tooltip},
        "layer": [
            {
                "mark": {"type": "bar", "stroke": "white", "strokeWidth": 0.5},
                "encoding": {
                    "x": share("from"),
                    "x2": {"field": "to"},
                    "fill": name("category", None, scale=scale, legend=None),
                },
            },
            {
                "transform": [
                    {"filter": f"datum.share >= {_LEAST_WRITTEN_SHARE}"},
                    {"calculate": "(datum['from'] + datum.to) / 2", "as": "middle"},
                    {"calculate": "round(100 * datum.share)", "as": "percent"},
                ],
                "mark": {"type": "text", "fontSize": 10},
                "encoding": {"x": share("middle"), "text": {"field": "percent"}, "color": ink},
            },
        ],
    }
