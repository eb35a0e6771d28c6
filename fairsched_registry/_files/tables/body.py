"""Which rows and columns below a header are data. Whatever else holds anything is left out with a note."""

from collections.abc import Sequence

from fairsched_registry._declare.reader import Source
from fairsched_registry._errors import brief
from fairsched_registry._files.names import folded, tidy
from fairsched_registry._files.places import FileError, counted, note
from fairsched_registry._files.tables.grid import Grid, check_cells, column_letters
from fairsched_registry._files.tables.header import Header, mapping_option, resembles
from fairsched_registry._files.tables.totals import adds_up, is_total_label

Cells = Sequence[Sequence[str]]
"""The cells below the header, a column at a time."""


def filled_rows(grid: Grid, header: Header, source: Source) -> list[int]:
    if above := [index for index in range(header.row) if sum(map(bool, grid.rows[index])) > 1]:
        skipped = f"{counted(len(above), 'row')} above it with several cells"
        note(source, f"{grid.row_name(header.row)} is the header; ignored {skipped}, from row {above[0] + 1}")
    rows = [index for index in range(header.row + 1, len(grid.rows)) if any(grid.rows[index])]
    comments = {i for i in rows if grid.rows[i][0].startswith(("# ", "```")) and not any(grid.rows[i][1:])}
    if comments:
        note(source, f"ignored {counted(len(comments), 'comment')}, from {grid.row_name(min(comments))}")
        rows = [index for index in rows if index not in comments]
    if not rows:
        raise FileError("the table has no rows below its header", grid.row_name(header.row))
    if grid.separator:
        _check_lengths(grid, header, rows, source)
    return rows


def by_column(grid: Grid, header: Header, rows: list[int]) -> Cells:
    lines = [grid.rows[index] for index in rows]
    width = max(len(header.titles), max(map(len, lines)))
    check_cells(width * len(lines))
    return list(zip(*(line if len(line) == width else line + [""] * (width - len(line)) for line in lines)))


def other_columns(grid: Grid, header: Header, cells: Cells, source: Source) -> list[int]:
    """The columns that stand for parties, if the form has such."""
    form, titles = header.form, [*header.titles, *[""] * (len(cells) - len(header.titles))]
    ignored = set(map(folded, source.ignore))
    if unknown := ignored.difference(map(folded, titles)):
        note(source, f"--ignore: no column is headed {brief(min(unknown))}")
    used = {columns[0] for columns in header.fields.values()}
    rest = [c for c, title in enumerate(titles) if c not in used and (any(cells[c]) or title)]
    rest = [column for column in rest if folded(titles[column]) not in ignored]
    absent = [column.field for column in form.columns if column.field not in header.fields]
    hints = {c: mapping_option(f, titles[c]) for c in rest[:200] for f in absent if resembles(titles[c], f)}
    if form.others is None:
        if rest:
            listed = [brief(tidy(titles[c])) if titles[c] else f"{column_letters(c)} (no header)" for c in rest[:20]]
            advice = "".join(f"; to use {brief(tidy(titles[c]))}, give {option}" for c, option in hints.items())
            note(source, f"ignored {counted(len(rest), 'column')} not in use: {', '.join(listed)}{advice}")
        return []
    for column in rest:
        if not titles[column]:
            cause = f"this column has values but no header; write the {form.others.field}'s name, or delete the column"
            raise FileError(cause, grid.cell_name(header.row, column))
    for column, option in hints.items():
        title = brief(tidy(titles[column]))
        note(source, f"the column {title} is read as one more {form.others.field}; if it is not, give {option}")
    return _without_total_column(grid, header, cells, rest, source)


def total_rows(
    grid: Grid, header: Header, cells: Cells, rows: list[int], others: list[int], source: Source
) -> set[int]:
    """Positions in `rows` of totals and subtotals. A doubtful one at the foot of the table is an error."""
    present = [
        (column, header.fields[column.field][0]) for column in header.form.columns if column.field in header.fields
    ]
    numeric = [cells[index] for column, index in present if column.kind != "text"] + [cells[index] for index in others]
    keys = [cells[index] for column, index in present if column.kind == "text" and column.required]
    labels = _total_labels(cells, {index for column, index in present if column.required} | set(others), keys)
    found: set[int] = set()
    start = 0
    for position in sorted(labels):
        named = all(key[position] for key in keys)
        if named and len(keys) > 1 and len({key[position] for key in keys}) > 1:
            continue  # a total has no day and client, nor name and organization
        spans = [range(start, position)] + ([range(position)] if start and position == len(rows) - 1 else [])
        spans = spans if position else [range(1, len(rows))]
        verdicts = [adds_up((c[position], [c[i] for i in span if i not in found]) for c in numeric) for span in spans]
        label = brief(cells[labels[position]][position])
        where = grid.cell_name(rows[position], labels[position])
        if any(verdicts) or verdicts[0] is None:
            found.add(position)
            start = position + 1
        elif not named or all(later in labels for later in range(position, len(rows))):
            cause = f"{label} looks like a totals row, but its numbers are not the sums of the rows above"
            raise FileError(f"{cause}; delete the row, or rename it if it is data", where)
        elif len(labels) < 10:
            note(source, f"{where}: {label} is read as data, not as a totals row, since it does not hold the sums")
    last = len(rows) - 1
    if last > 1 and last not in labels and _could_be_sums(numeric):
        if not any(key[last] for key in keys) and adds_up(((c[last], c[:last]) for c in numeric), every=True):
            found.add(last)
        elif last > 2 and adds_up(((c[last], c[:last]) for c in numeric), every=True):
            note(source, f"{grid.row_name(rows[last])} is read as data, but holds the sums; delete it if it is a total")
    if found:
        listed = ", ".join(str(rows[position] + 1) for position in sorted(found)[:10])
        note(source, f"ignored {counted(len(found), 'totals row')}: row {listed}{', ...' if len(found) > 10 else ''}")
    return found


def _could_be_sums(numeric: Cells) -> bool:
    return any(column[-1].strip("0") for column in numeric)


def _total_labels(cells: Cells, strict: set[int], keys: Cells) -> dict[int, int]:
    """For each row that is labelled as a total, the label's column. Beside a named row, only a key column counts."""
    labels: dict[int, int] = {}
    for index, column in enumerate(cells):
        is_key = any(column is key for key in keys)
        if is_key or (index not in strict and not all(map(all, keys))):
            words = set(filter(is_total_label, set(column)))
            for position, text in enumerate(column) if words else ():
                if text in words and (is_key or not all(key[position] for key in keys)):
                    labels.setdefault(position, index)
    return labels


def _without_total_column(grid: Grid, header: Header, cells: Cells, rest: list[int], source: Source) -> list[int]:
    parties = [column for column in rest if not is_total_label(header.titles[column])]
    for column in sorted(set(rest).difference(parties))[:10]:
        title = brief(tidy(header.titles[column]))
        verdict = adds_up(zip(cells[column], zip(*(cells[party] for party in parties))))
        if verdict is False:
            cause = f"{title} looks like a column of totals, but its numbers are not the sums of the others"
            raise FileError(f"{cause}; give --ignore {title}, or rename it", grid.cell_name(header.row, column))
        note(source, f"ignored the column of totals {title}")
    return parties


def _check_lengths(grid: Grid, header: Header, rows: list[int], source: Source) -> None:
    """A separator inside a cell that has no quotes moves every later cell to the wrong column."""
    width = len(header.titles)
    longer = [index for index in rows if len(grid.rows[index]) > width]
    shorter = [index for index in rows if len(grid.rows[index]) < width]
    example = "a decimal comma" if grid.separator == "," else repr(grid.separator)
    advice = f"a cell with {example} in it needs quotes"
    for index in longer:
        if any(grid.rows[index][width:]):
            cause = (
                f"has {len(grid.rows[index])} cells, but the header has {width}; {advice}, and every column a header"
            )
            raise FileError(cause, grid.row_name(index))
    # A row that ends in an empty cell too many is in doubt only where other rows leave their last column empty.
    if longer and any(len(grid.rows[index]) == width and not grid.rows[index][-1] for index in rows):
        for index in longer:
            if grid.rows[index][width - 1]:
                cause = f"has {len(grid.rows[index])} cells, but the header has {width}; {advice}"
                raise FileError(f"{cause}, or else delete the separator at the row's end", grid.row_name(index))
    if shorter and header.form.others and not header.form.others.required and header.titles[-1]:
        note(source, f"{grid.row_name(shorter[0])} has fewer cells than the header; the missing ones count as empty")
