"""The Gantt chart.

Each machine is a row. A lone machine gets a row for each job instead or, if there are many, its time is folded like
lines of text, so that each of thousands of jobs still has room.
"""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from attrs import frozen
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from fairsched_registry._declare.verifier import Slot
from fairsched_registry._views.charts import style
from fairsched_registry._views.digest import Digest
from fairsched_registry._views.text import counted

_MOST_ROW_LABELS = 40
_MOST_VECTOR_BARS = 1500  # beyond it, an SVG or a PDF holds the bars as one picture
_MOST_DRAWN = 20_000
_THINNEST = 0.004  # inches: less than a pixel
_MOST_MARKS = 150
_JOBS_IN_A_FOLD = 60
_LABEL_POINTS = 8


class Bar(NamedTuple):
    row: int
    left: float
    right: float
    slot: Slot


@frozen
class Gantt:
    digest: Digest
    rows: list[str]
    bars: list[Bar]
    scale: style.Scale
    meaning: str
    """What the horizontal axis measures."""
    named_by_row: bool = False

    @classmethod
    def of(cls, digest: Digest) -> "Gantt":
        lanes = digest.lanes
        horizon = max(slot.end for slot in digest.result.timeline)
        if horizon == 0:
            bars = [
                Bar(row, k, k + 1, slot) for row, slots in enumerate(lanes.values()) for k, slot in enumerate(slots)
            ]
            return cls(digest, list(lanes), bars, style.Scale(0, True), "jobs (none takes any time)")
        scale = style.Scale.of([horizon])
        if len(lanes) > 1:
            bars = [_bar(row, slot, scale) for row, slots in enumerate(lanes.values()) for slot in slots]
            return cls(digest, list(lanes), bars, scale, "time")
        [slots] = lanes.values()
        bars = [_bar(row, slot, scale) for row, slot in enumerate(slots)]
        if len(slots) <= _MOST_ROW_LABELS:
            return cls(digest, [slot.job for slot in slots], bars, scale, "time", named_by_row=True)
        return cls(digest, *_folded(bars, scale(horizon)), scale, "time since the start of the row")

    @property
    def height(self) -> float:
        """Inches."""
        rows = len(self.rows)
        return 1.25 + min(max(0.36 * rows, 1.0), max(3.6, 0.19 * min(rows, _MOST_ROW_LABELS)))

    @property
    def title(self) -> str:
        where = f", by {self.digest.summary.machine}" if len(self.digest.lanes) > 1 else ""
        return f"Schedule: {counted(len(self.digest.result.timeline), 'job')}{where}"

    def draw(self, axes: Axes, colours: Mapping[str, style.Colour]) -> None:
        span = max(bar.right for bar in self.bars) or 1.0
        inches = (style.WIDTH - 2.2) / span
        row_inches = (self.height - 1.25) / len(self.rows)
        half = 0.39 if row_inches > 0.05 else 0.5
        drawn = _thinned(self.bars, _THINNEST / inches) if len(self.bars) > _MOST_DRAWN else self.bars
        corners = [[(x0, y - half), (x1, y - half), (x1, y + half), (x0, y + half)] for y, x0, x1, _ in drawn]
        gaps = [min(0.8, 72 * min(inches * (bar.right - bar.left), row_inches) / 8) for bar in drawn]
        bars = PolyCollection(
            corners,
            facecolors=[colours[bar.slot.owner] for bar in drawn],
            edgecolors="white",
            linewidths=[gap if gap > 0.12 else 0 for gap in gaps],
            antialiaseds=[gap > 0.12 for gap in gaps],
            rasterized=len(corners) > _MOST_VECTOR_BARS,
        )
        axes.add_collection(bars, autolim=False)
        axes.set(xlim=(0, span * 1.01), ylim=(len(self.rows) - 0.4, -0.6))
        self.scale.mark(axes.xaxis, self.meaning)
        labelled = range(0, len(self.rows), math.ceil(len(self.rows) / _MOST_ROW_LABELS))
        axes.set_yticks(labelled, [style.label(self.rows[row]) for row in labelled])
        if not self.named_by_row and row_inches > 0.15:
            self._name_bars(axes, colours, inches)
        keys = self._explain_colours(axes, colours) + self._mark_instants(axes) + self._mark_worst_off(axes, half)
        if keys:
            style.legend(axes, keys)

    def _name_bars(self, axes: Axes, colours: Mapping[str, style.Colour], inches: float) -> None:
        """Where all names are one word and a number, a bar too short for its name gets the number."""
        stems = {re.sub(r"\d+$", "", bar.slot.job) for bar in self.bars}
        stem = stems.pop() if len(stems) == 1 else ""
        for row, left, right, slot in self.bars if len(self.bars) <= _MOST_VECTOR_BARS else ():
            room = (right - left) * inches - 0.04
            for name in style.label(slot.job), style.label(slot.job.removeprefix(stem)):
                if style.text_inches(name, _LABEL_POINTS) < room:
                    look = {"ha": "center", "va": "center", "size": _LABEL_POINTS, "in_layout": False}
                    axes.text((left + right) / 2, row, name, look, color=style.ink_on(colours[slot.owner]))
                    break

    def _explain_colours(self, axes: Axes, colours: Mapping[str, style.Colour]) -> list[Artist]:
        owners = list(colours)
        if self.named_by_row and self.digest.jobs_are_parties:
            return []
        if style.has_own_colours(owners):
            return [Patch(color=colours[owner], label=style.label(owner, 20)) for owner in owners]
        strip = axes.inset_axes((1.015, 0, 0.012, 1))
        key = axes.figure.colorbar(ScalarMappable(cmap=style.GRADIENT), cax=strip)
        key.set_ticks([])
        key.outline.set_visible(False)
        summary = self.digest.summary
        by_party = f"a shade for each of\n{counted(len(owners), summary.party)}"
        key.set_label(f"{summary.outcome}, low to high" if self.digest.jobs_are_parties else by_party, size=8.5)
        return []

    def _mark_instants(self, axes: Axes) -> list[Artist]:
        instants = {(bar.left, bar.row) for bar in self.bars if bar.left == bar.right}
        if not instants or len(instants) > _MOST_MARKS:
            return []
        look = {"marker": "d", "markersize": 5, "color": style.INK, "markeredgecolor": "white", "linestyle": ""}
        return [*axes.plot(*zip(*sorted(instants)), **look, clip_on=False, label="takes no time")]  # type: ignore[arg-type]

    def _mark_worst_off(self, axes: Axes, half: float) -> list[Artist]:
        marked = [bar for bar in self.bars if bar.slot.owner in self.digest.singled_out]
        if not marked or len(marked) > min(_MOST_MARKS, len(self.bars) / 2):
            return []
        middles, tops = [(bar.left + bar.right) / 2 for bar in marked], [bar.row - half for bar in marked]
        mark = Line2D(middles, tops, marker="v", markersize=6.5, color=style.ALERT, linestyle="", label="worst off")
        mark.set(markeredgecolor="white", markeredgewidth=0.6, clip_on=False)
        return [axes.add_line(mark)]


def _bar(row: int, slot: Slot, scale: style.Scale) -> Bar:
    return Bar(row, scale(slot.start), scale(slot.end), slot)


def _thinned(bars: list[Bar], least: float) -> list[Bar]:
    """Neighbours that together are too thin to see become one bar."""
    kept = bars[:1]
    for bar in bars[1:]:
        row, left, _, slot = kept[-1]
        if bar.row == row and bar.right - left < least:
            kept[-1] = Bar(row, left, bar.right, slot)
        else:
            kept.append(bar)
    return kept


def _folded(bars: list[Bar], horizon: float) -> tuple[list[str], list[Bar]]:
    """Cut one long row into several, at round times."""
    wanted = min(30, max(4, len(bars) // _JOBS_IN_A_FOLD))
    cuts = MaxNLocator(wanted, steps=[1, 2, 2.5, 4, 5, 10]).tick_values(0, horizon)
    length = float(cuts[1] - cuts[0])
    rows = math.ceil(horizon / length - 1e-9)
    pieces = []
    for _, left, right, slot in bars:
        first = min(int(left / length), rows - 1)
        for row in range(first, max(first + 1, min(rows, math.ceil(right / length - 1e-9)))):
            pieces.append(Bar(row, max(left - row * length, 0), min(right - row * length, length), slot))
    return [f"from {style.tick_text(row * length)}" for row in range(rows)], pieces
