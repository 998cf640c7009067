"""Bjøntegaard's delta between rate curves, for many resamples at once.

Source: Bjøntegaard, VCEG-M33, with the piecewise cubic interpolation (pchip) that JCT-VC uses. The
slopes are those of scipy's `PchipInterpolator`, which takes one curve at a time.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from screening.grouped import TOLERANCE, ratio, sums
from screening.votes import Codes, Floats


@dataclass(frozen=True, eq=False)
class Curves:
    """Strictly rising curves of y over x, laid end to end, as they differ in length.

    Attributes:
        curve: The number of the curve that each point belongs to, ascending from 0.
        x: The points' positions.
        y: Their values.
    """

    curve: Codes
    x: Floats
    y: Floats

    @classmethod
    def rising(cls, x: Floats, y: Floats) -> "Curves":
        """Make a curve of each row of `y`, over the ascending `x`.

        Ours: neighbours that do not rise are pooled into their mean x and mean y, until all rise.
        """
        curve = np.repeat(np.arange(len(y)), len(x))
        x, y, weight = np.tile(x, len(y)), y.ravel(), np.ones(y.size)
        while (falls := (np.diff(y) <= TOLERANCE) & (np.diff(curve) == 0)).any():
            starts = np.flatnonzero(np.r_[True, ~falls])
            pooled = np.add.reduceat(weight, starts)
            x, y = (np.add.reduceat(own * weight, starts) / pooled for own in (x, y))
            curve, weight = curve[starts], pooled
        return cls(curve, x, y)

    @cached_property
    def swapped(self) -> "Curves":
        """The same curves, as x over y."""
        return Curves(self.curve, self.y, self.x)

    @cached_property
    def first(self) -> "Curves":
        """The first curve alone."""
        end = np.searchsorted(self.curve, 1)
        return Curves(self.curve[:end], self.x[:end], self.y[:end])

    @cached_property
    def span(self) -> tuple[Floats, Floats]:
        """Each curve's lowest and highest x."""
        sizes = np.bincount(self.curve)
        ends = np.cumsum(sizes)
        return self.x[ends - sizes], self.x[ends - 1]

    def mean_between(self, low: Floats, high: Floats) -> Floats:
        """Return each curve's mean y from its `low` to its `high` x; NaN if that is no range."""
        at, width, (c0, c1, c2, c3) = self._cubics
        curve = self.curve[at]

        def area_up_to(x: Floats) -> Floats:
            t = np.clip(x[curve] - self.x[at], 0, width)
            area: Floats = t * (c0 + t * (c1 / 2 + t * (c2 / 3 + t * c3 / 4)))
            return area

        areas = sums(curve, area_up_to(high) - area_up_to(low), len(low))
        return ratio(areas, np.where(high - low > TOLERANCE, high - low, 0))

    @cached_property
    def _cubics(self) -> tuple[Codes, Floats, tuple[Floats, Floats, Floats, Floats]]:
        """For each piece between two points: its first point, its width and its coefficients."""
        at = np.flatnonzero(np.diff(self.curve) == 0)
        width = self.x[at + 1] - self.x[at]
        chord = (self.y[at + 1] - self.y[at]) / width
        piece, joined = np.arange(len(at)), np.diff(at) == 1
        before, after = piece.copy(), piece.copy()
        before[1:] -= joined
        after[:-1] += joined

        def slope(beside: Codes, behind: Codes) -> Floats:
            # A piece that is its own neighbour ends a curve. A lone one comes out straight.
            own, other = width + 2 * width[beside], 2 * width + width[beside]
            inner = (own + other) / (own / chord + other / chord[beside])
            outer = chord + width * (chord - chord[behind]) / (width + width[behind])
            return np.where(beside != piece, inner, np.maximum(outer, 0))

        left, right = slope(before, after), slope(after, before)
        bend = (left + right - 2 * chord) / width
        return at, width, (self.y[at], left, (chord - left) / width - bend, bend / width)


def mean_gap(test: Curves, anchor: Curves) -> Floats:
    """Return each `test` curve's mean y less its `anchor`'s, over the x that both cover; or NaN."""
    low, high = np.maximum(test.span[0], anchor.span[0]), np.minimum(test.span[1], anchor.span[1])
    return test.mean_between(low, high) - anchor.mean_between(low, high)


def overlap(test: Curves, anchor: Curves) -> Floats:
    """Return the range of x that both curves cover, as a share of that which either does."""
    lows, highs = zip(test.span, anchor.span, strict=True)
    return ratio(np.minimum(*highs) - np.maximum(*lows), np.maximum(*highs) - np.minimum(*lows))
