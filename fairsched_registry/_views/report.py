"""The report: one HTML page that needs no other file, no script and no network."""

import html
import re
from collections.abc import Collection, Iterable, Sequence
from importlib import resources
from itertools import chain, islice

from fairsched_registry._numbers import relative_gap
from fairsched_registry._views import wording
from fairsched_registry._views.charts.figures import svg_charts
from fairsched_registry._views.digest import Digest
from fairsched_registry._views.text import (
    Cell,
    capital,
    cell_text,
    counted,
    is_numeric,
    listed,
    percent,
    printable,
    seconds,
    short_number,
    shorten,
)

_MOST_ROWS = 10_000
_MOST_OPEN_ROWS = 30
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_ENDINGS = {
    "optimal": "found that nothing is better",
    "feasible": "gave a valid answer",
    "infeasible": "found that no schedule exists",
    "bound": "gave a bound",
    "unknown": "gave no answer",
    "timeout": "ran out of time",
    "interrupted": "was interrupted",
    "error": "failed",
    "crashed": "crashed",
    "invalid": "gave an invalid answer, which was discarded",
    "refuted": "made a false claim, which was discarded",
}


def report(digest: Digest) -> str:
    styles = resources.files("fairsched_registry._views").joinpath("report.css").read_text("utf-8")
    sections = [_header(digest), _cards(digest), *_charts(digest), _proof(digest)]
    sections += [_route(digest), _parties(digest), _jobs(digest)]
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            _tag("title", wording.headline(digest)),
            f"<style>\n{styles}</style>\n</head>\n<body>\n<main>",
            *filter(None, sections),
            "</main>\n</body>\n</html>\n",
        ]
    )


def _tag(name: str, text: str, style: str = "") -> str:
    """The only way in which text gets into the page."""
    attribute = f' class="{style}"' if style else ""
    return f"<{name}{attribute}>{html.escape(printable(text))}</{name}>"


def _section(title: str, *parts: str) -> str:
    return "\n".join(["<section>", _tag("h2", title), *parts, "</section>"])


def _header(digest: Digest) -> str:
    instance, result = digest.instance, digest.result
    kind = f"fairsched report · {instance.problem} · {instance.objective}"
    badge = ""
    if wording.makes_claim(result):
        claim = result.verification.claim
        badge = _tag("span", "Not proved" if claim == "unproved" else capital(claim), f"badge {claim}")
    return f"<header>{_tag('p', kind, 'kind')}<div>{_tag('h1', wording.headline(digest))}{badge}</div></header>"


def _cards(digest: Digest) -> str:
    result, summary, cards = digest.result, digest.summary, []
    if result.value is not None:
        cards.append(("Value", short_number(result.value, 15), summary.goal))
    if result.bound is not None:
        checked = result.verification.proved_bound == result.bound
        cards.append(
            ("Bound", short_number(result.bound, 15), "no schedule beats it" if checked else "the solver's word")
        )
    if (gap := relative_gap(result.value, result.bound)) is not None:
        cards.append(("Gap", "none" if result.value == result.bound else percent(gap), "between value and bound"))
    if worst := summary.worst_off:
        everyone = len(worst) == len(digest.parties) > 1
        names = "all alike" if everyone else listed(worst, 2) if len(worst) <= 2 else f"{len(worst):,} tied"
        cards.append(("Worst off", names, f"of {counted(len(digest.parties), summary.party)}"))
    if digest.left_out:
        cards.append(("Left out", counted(len(digest.left_out), "job"), listed(digest.left_out)))
    cards.append(("Time", seconds(result.seconds), "to search and to check"))
    return f'<dl class="cards">{"".join(_card(*card) for card in cards)}</dl>'


def _card(name: str, figure: str, note: str) -> str:
    size = "long" if len(figure) > 13 else "big"
    return f"<div>{_tag('dt', name)}{_tag('dd', shorten(figure, 45), size)}{_tag('dd', note)}</div>"


def _charts(digest: Digest) -> list[str]:
    sections = []
    for title, svg in svg_charts(digest):
        # Inside a page an <svg> needs no namespaces, and takes its size from the style sheet.
        opening, _, rest = svg.partition(">")
        opening = re.sub(r'\s(xmlns(:xlink)?|width|height)="[^"]*"', "", opening)
        sections.append(_section(title, f'<figure>{opening} role="img">{_tag("title", title)}{rest}</figure>'))
    return sections


def _proof(digest: Digest) -> str:
    meaning = (
        "Proofs are checked by a verifier that shares no logic with the solver and rounds no number. "
        "What is not proved may still be true."
    )
    items = "".join(_tag("li", sentence) for sentence in wording.proof(digest) or ["Nothing."])
    return _section("What was proved", f"<ul>{items}</ul>", _tag("p", meaning, "note"))


def _route(digest: Digest) -> str:
    rows = [[a.solver, seconds(a.seconds), _ENDINGS.get(a.outcome, a.outcome), a.detail] for a in digest.result.route]
    if not rows:
        return _section("Route", _tag("p", "No solver ran.", "note"))
    chosen = f" The answer came from {digest.result.solver}." if digest.result.solver else ""
    width = 4 if any(row[3] for row in rows) else 3
    table = _table(["solver", "time", "how it ended", "detail"][:width], [row[:width] for row in rows])
    return _section("Route", table, _tag("p", f"The solvers that were tried, in order.{chosen}", "note"))


def _parties(digest: Digest) -> str:
    parties = digest.leading_parties(_MOST_ROWS)
    marked = {index for index, party in enumerate(parties) if party in digest.singled_out}
    table = _table(digest.headings, [digest.row(party) for party in parties], marked)
    return _listing(f"Every {digest.summary.party}", table, len(digest.parties), digest.summary.party)


def _jobs(digest: Digest) -> str:
    if digest.bare_solution:
        return _section("Solution", _tag("code", shorten(digest.bare_solution, 100_000)))
    slots = list(islice(chain.from_iterable(digest.lanes.values()), _MOST_ROWS))
    columns: dict[str, list[Cell]] = {}
    if len(digest.lanes) > 1:
        columns[digest.summary.machine] = [slot.machine for slot in slots]
    columns["job"] = [slot.job for slot in slots]
    if any(slot.owner != slot.job for slot in slots):
        columns["owner"] = [slot.owner for slot in slots]
    columns |= {"start": [slot.start for slot in slots], "end": [slot.end for slot in slots]}
    table = _table(list(columns), list(zip(*columns.values())))
    return _listing("Every job", table, len(digest.result.timeline), "job")


def _listing(title: str, table: str, count: int, noun: str) -> str:
    if count <= _MOST_OPEN_ROWS:
        return _section(title, table) if count else ""
    cut = f" (the first {_MOST_ROWS:,}; --out writes them all)" if count > _MOST_ROWS else ""
    return _section(title, f"<details>{_tag('summary', f'Show {counted(count, noun)}{cut}')}{table}</details>")


def _table(headings: Sequence[str], rows: Sequence[Sequence[Cell]], marked: Collection[int] = ()) -> str:
    styles = ["number" if is_numeric(column) else "" for column in zip(*rows)]

    def line(kind: str, cells: Iterable[Cell], opening: str = "<tr>") -> str:
        return (
            opening + "".join(_tag(kind, cell_text(cell, 5000), style) for cell, style in zip(cells, styles)) + "</tr>"
        )

    body = "\n".join(line("td", row, '<tr class="worst">' if k in marked else "<tr>") for k, row in enumerate(rows))
    return f'<div class="table"><table><thead>{line("th", headings)}</thead><tbody>\n{body}\n</tbody></table></div>'
