"""The threshold sweep of a simulation."""

from experiments.charts import theme
from experiments.charts.chart import Chart, Row, numbers_of
from experiments.charts.theme import name, number

CAUGHT, LOST = "Random voters caught", "Honest subjects lost"


def threshold_sweep(simulation: Row) -> Chart:
    """Chart the shares of random voters caught and honest subjects lost at each r1 threshold.

    Args:
        simulation: A simulation's result as JSON, with its `scenario`, `model` and `sweep`.
    """
    honest = simulation["model"]["subjects"] - 1
    points = [
        {"threshold": row["threshold"], "what": what, "share": share}
        for row in simulation["sweep"]
        for what, share in (
            (CAUGHT, row["caught"]),
            (LOST, row["honest_rejected_per_test"] / honest),
        )
    ]
    colours = {"domain": [CAUGHT, LOST], "range": [theme.ACCENT, theme.REJECTED]}
    panel = {
        "title": f"lpcc on simulated {simulation['scenario']} tests",
        "height": 240,
        "data": {"values": points},
        "mark": {"type": "line", "point": {"size": 50, "filled": True}},
        "encoding": {
            "x": number("threshold", "Threshold for r1", scale={"zero": False}),
            "y": number("share", "Share", axis={"format": "%"}, scale={"domain": [0, 1]}),
            "color": name("what", None, scale=colours),
            "shape": name("what", None, scale=colours | {"range": ["circle", "triangle-down"]}),
        },
    }
    return Chart([panel], numbers_of(points, ("threshold", "what", "share")))
