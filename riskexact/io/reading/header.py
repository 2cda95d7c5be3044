"""Finding the header: on which sheet or at which separator, on which line, and which column has which role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from riskexact.errors import InputError
from riskexact.io.reading.grid import Grid, Row, listing, quoted, text_of
from riskexact.io.reading.names import Role, key
from riskexact.io.reading.numerals import is_numeral
from riskexact.io.reading.options import ReadOptions

_ROWS_SEARCHED = 200
_LONGEST_NAME = 200


@dataclass(frozen=True)
class Layout:
    """The columns that a kind of file has."""

    roles: tuple[Role, ...]
    required: tuple[tuple[str, ...], ...]
    """One role at least from each group."""
    example: str
    nan_is_empty: bool


@dataclass(frozen=True)
class Header:
    grid: Grid
    line: int
    names: Sequence[str]
    candidates: Mapping[Role, list[int]]
    missing: list[tuple[str, ...]]

    @cached_property
    def columns(self) -> dict[Role, int]:
        return {role: found[0] for role, found in self.candidates.items()}

    def used_texts(self, row: Row) -> dict[str, str]:
        return {role.name: text_of(row[i]) if i < len(row) else "" for role, i in self.columns.items()}


def find_header(grids: Sequence[Grid], layout: Layout, options: ReadOptions) -> Header:
    roles = [role.name for role in layout.roles]
    if unknown := [name for name in options.columns if name not in roles]:
        raise InputError(f"columns has the key {unknown[0]!r}: choose from {', '.join(roles)}")
    found: list[Header] = []
    near: list[Header] = []
    for grid in grids:
        if grid.separator == " " and (found or any(header.candidates and len(header.names) > 1 for header in near)):
            break
        if (header := _best_row(grid, layout, options)) is not None:
            (near if header.missing else found).append(header)
    if not found:
        if not near:
            raise InputError(f"{grids[0].source if grids else 'the workbook'} is empty")
        best = max(near, key=lambda header: (header.grid.separator != " " or bool(header.candidates), _rank(header)))
        raise InputError(_missing_columns(best, grids, layout, options))
    if len(found) > 1 and found[0].grid.sheet is not None:
        sheets = listing([repr(header.grid.sheet) for header in found])
        advice = f"{options.spelled('sheet', 'NAME')} chooses one"
        raise InputError(f"{grids[0].source} has such a table on several sheets, {sheets}: {advice}")
    header = max(found, key=_rank)
    _require_one_column_each(header, options)
    return header


def _rank(header: Header) -> tuple[int, int, int]:
    return -len(header.missing), len(header.candidates), sum(map(bool, header.names))


def _best_row(grid: Grid, layout: Layout, options: ReadOptions) -> Header | None:
    """The first row that names all the required columns, or else the one that comes nearest."""
    best = None
    for line, row in islice(grid.rows(), _ROWS_SEARCHED):
        # At a wrong separator every row is one cell, and not worth a look.
        if (best is not None and len(row) < 2) or not any(names := _names(grid, row)):
            continue
        candidates = _candidates(names, layout, options)
        named = {role.name for role in candidates}
        outright = [(name,) for name, column in options.columns.items() if column is not None]
        missing = [group for group in dict.fromkeys([*outright, *layout.required]) if named.isdisjoint(group)]
        header = Header(grid, line, names, candidates, missing)
        if not missing:
            return header
        is_data = any(map(is_numeral, names))
        if best is None or (not is_data and _rank(header) > _rank(best)):
            best = header
    return best


def _names(grid: Grid, row: Row) -> list[str]:
    names = [text_of(cell)[:_LONGEST_NAME] for cell in row]
    # numpy.savetxt begins its header with "# ".
    return names[1:] if grid.separator == " " and names[:1] == ["#"] else names


def _candidates(names: Sequence[str], layout: Layout, options: ReadOptions) -> dict[Role, list[int]]:
    found = {role: _named(names, options.columns[role.name]) for role in layout.roles if role.name in options.columns}
    taken = {column for columns in found.values() for column in columns}
    symbols = {symbol: role for role in layout.roles for symbol in role.symbols}
    free = [(i, name) for i, name in enumerate(names) if i not in taken and any(map(str.isalpha, name))]
    for role in layout.roles:
        if role not in found:
            scores = {i: role.closeness(name) for i, name in free if symbols.get(name.replace(" ", ""), role) is role}
            found[role] = [i for i, score in scores.items() if score and score == max(scores.values())]
    return {role: found[role] for role in layout.roles if found[role]}


def _named(names: Sequence[str], wanted: str | int | None) -> list[int]:
    if wanted is None:
        return []
    text = str(wanted).strip()
    exact = [i for i, name in enumerate(names) if isinstance(wanted, str) and name == text]
    alike = [i for i, name in enumerate(names) if isinstance(wanted, str) and key(name) == key(text) != ""]
    numbered = [i for i, name in enumerate(names) if str(i + 1) == text and name and not is_numeral(name)]
    return exact or alike or numbered


def _place(header: Header) -> str:
    grid = header.grid
    return grid.name if header.line < 0 else f"{grid.name}, {grid.row_word} {header.line}"


def _require_one_column_each(header: Header, options: ReadOptions) -> None:
    problems = []
    for role, columns in header.candidates.items():
        if len(columns) > 1:
            rivals = listing([f"{i + 1} ({header.names[i]})" for i in columns])
            advice = f"{options.spelled_column(role.name)} chooses one, by its name or its number"
            problems.append(f"{_place(header)}: columns {rivals} could each be {role.name}: {advice}")
    if len(set(header.columns.values())) < len(header.columns):
        problems.append(f"{_place(header)}: one column is named for two purposes")
    if problems:
        raise InputError("\n".join(problems))


def _missing_columns(header: Header, grids: Sequence[Grid], layout: Layout, options: ReadOptions) -> str:
    names = [name for name in header.names if name]
    if all(map(is_numeral, names)):
        return f"{_place(header)}: the columns have no names: put a header above them, such as {layout.example}"
    lines = []
    for group in header.missing:
        if (wanted := options.columns.get(group[0])) is not None:
            lines.append(f"there is no column {wanted!r}")
        else:
            lines.append(f"there is no column for {' or '.join(group)}: {options.spelled_column(group[0])} names it")
    lines = [f"{_place(header)}: {line}" for line in dict.fromkeys(lines)]
    lines.append(f"{_place(header)}: the columns are {listing(list(map(quoted, names)), 20)}")
    if header.grid.sheet is not None and len(grids) > 1:
        sheets = listing([repr(grid.sheet) for grid in grids])
        lines.append(f"{header.grid.source}: none of its sheets, {sheets}, has all the columns needed")
    return "\n".join(lines)
