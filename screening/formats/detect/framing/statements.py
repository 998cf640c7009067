"""What the lab has said about a table: the roles of its columns, and which rows to keep."""

from screening.formats import headings as names
from screening.formats.containers.grid import clean, parse_number
from screening.formats.detect.table import Table, quoted
from screening.remarks import listing

_SHARED_ROLES = ("hrc", "pvs", "vote", "ignore", "first", "second")


def apply_stated(table: Table) -> None:
    """Of two statements about one column, or about a role that one column holds, the later wins."""
    for role, name in table.sheet.options.roles():
        if not name:
            table.denied.add(role)
        elif (row := table.find_header_row(name)) is not None:
            table.header_roles[row] = role
        elif (column := table.find_column(name)) is None:
            table.unknown_column(name)
        else:
            if role not in _SHARED_ROLES:
                table.stated = {at: old for at, old in table.stated.items() if old != role}
            table.stated[column] = role


def same_value(text: str, wanted: str) -> bool:
    number = parse_number(wanted)
    return text.casefold() == wanted.casefold() or (
        number is not None and number == parse_number(text)
    )


def apply_filters(table: Table) -> None:
    """Values wanted of one column are alternatives; different columns must all agree."""
    wanted: dict[tuple[int, bool], list[str]] = {}
    for name, value, keep in table.sheet.options.filters():
        if table.find_header_row(name) is None:
            column = table.find_column(name)
            if column is None:
                roles = [names.role_of(heading) for heading in table.headings]
                column = roles.index(name) if name in roles else table.unknown_column(name)
            wanted.setdefault((column, keep), []).append(clean(value))
    for (column, keep), values in wanted.items():
        levels = table.levels(column, len(table.body))
        matching = [text for text in levels if any(same_value(text, one) for one in values)]
        dropped = table.where(column, matching) != keep
        if dropped.all() and len(dropped):
            held = listing([quoted(level) for level in table.levels(column)])
            message = f"The filter on {table.title(column)} leaves no row. It holds {held}."
            table.stop("filter-empty", message, "Filter by one of these.", column=column)
        table.leave_out(dropped, "filtered")
