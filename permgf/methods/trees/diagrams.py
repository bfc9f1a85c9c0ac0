"""Show a family of states to a reader: as a small grid, and by what its indices count.

A grid has a *column* for each run of twins and for each other site, and a row for each pattern
that the state forbids. A cell holds the entries of the pattern that lie in that column. Below 21,
the tree of Av(123) has three sites, and two larger entries may not rise within the last two:

>>> from permgf import PatternClass
>>> from permgf.core.budget import Budget
>>> tree = PatternClass(123)._basis.growth("sites", "top", Budget())
>>> state, _ = tree.children(tree.root())[0, 0]
>>> print(*grids(tree, state, twin_columns(tree, state), full=True))
sites | 1 | 2
12    |   | 12
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from math import prod
from typing import NamedTuple

from permgf.core.derivation import Block, say
from permgf.core.typeset import Math, join, numbered, plain, words
from permgf.objects.interface import Growth, Placed, State
from permgf.rules.cases.labelling import index_letters
from permgf.rules.cases.linear import Linear
from permgf.rules.lattice.spans import Affine
from permgf.rules.names import label_math

#: The most rows of a grid. A full derivation goes on in a further one.
_MOST_ROWS = 16
#: What stands between two entries of a cell, by whether they may or may not share a site.
_JOINTS = {(False, True): plain(""), (False,): Math(",", "{,}"), (True,): Math("~", r"{\sim}")}
_ORDINALS = "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"


class Column(NamedTuple):
    """Some neighbouring sites, all twins, and their number as it is written above them."""

    sites: range
    heading: Math


class Naming(NamedTuple):
    """The label of all states of a family, and its indices in terms of the lengths of the runs."""

    label: Math
    indices: dict[str, Affine]


def naming(name: Callable[[Sequence[int | str]], str], forms: Sequence[Affine]) -> Naming:
    """Give a letter to each index that varies. ``name`` spells the label with given indices."""
    pairs = list(zip(index_letters(len(forms)), forms, strict=True))
    label = name([letter if any(form.slopes) else form.constant for letter, form in pairs])
    return Naming(label_math(label), {letter: form for letter, form in pairs if any(form.slopes)})


def run_length(run: int, runs: int) -> Math:
    """Return the name of the length of one among some runs."""
    return plain("r") if runs == 1 else numbered("r", run + 1)


def twin_columns(growth: Growth, state: State) -> list[Column]:
    """Divide the sites of one state into the longest intervals of twins."""
    return [Column(twins, plain(len(twins))) for twins in growth.twin_intervals(state)]


def _rows(growth: Growth, state: State, columns: Sequence[Column]) -> Iterator[list[Math]]:
    """List the name and the cells of each row.

    Among twins it matters only which entries share a site. So the patterns that differ only in
    that are one row, if the neighbours that may share or not can choose independently.
    """
    column_of = {site: j for j, column in enumerate(columns) for site in column.sites}
    sharings: defaultdict[Placed, set[tuple[bool, ...]]] = defaultdict(set)
    for placed in growth.patterns(state):
        coarse = placed._replace(sites=tuple(map(column_of.__getitem__, placed.sites)))
        sharings[coarse].add(tuple(a == b for a, b in pairwise(placed.sites)))
    for (name, entries, places, _), ways in sharings.items():
        choices = [tuple(sorted(set(one))) for one in zip(*ways, strict=True)]
        independent = prod(map(len, choices)) == len(ways)
        for joints in [choices] if independent else [[(w,) for w in way] for way in sorted(ways)]:
            cells: list[list[Math]] = [[] for _ in columns]
            for i, (entry, j) in enumerate(zip(entries, places, strict=True)):
                if cells[j] and len(columns[j].sites) > 1 and growth.sites_are_shared:
                    cells[j].append(_JOINTS[joints[i - 1]])
                cells[j].append(entry)
            yield [name, *(join("", "", cell) for cell in cells)]


def _table(rows: Sequence[Sequence[Math]]) -> Math:
    widths = [max(len(cell.text) for cell in column) for column in zip(*rows, strict=True)]
    lines = (" | ".join(map(str.ljust, map(str, row), widths)).rstrip() for row in rows)
    body = "".join(rf"{join('', ' & ', row).latex} \\ \hline " for row in rows)
    return Math(
        "\n".join(lines), rf"\begin{{array}}{{r|{'c|' * (len(widths) - 1)}}} {body}\end{{array}}"
    )


def grids(growth: Growth, state: State, columns: Sequence[Column], full: bool) -> list[Math]:
    """Draw a state; unless ``full``, by its first rows only."""
    head = [words(f"{growth.site_word}s"), *(column.heading for column in columns)]
    rows = list(_rows(growth, state, columns)) or [[words("nothing"), *[plain("")] * len(columns)]]
    tables = [_table([head, *rows[i : i + _MOST_ROWS]]) for i in range(0, len(rows), _MOST_ROWS)]
    return (
        tables
        if full or not tables[1:]
        else [tables[0], words(f"and {len(rows) - _MOST_ROWS} more in the full derivation")]
    )


def grid_legend(growth: Growth) -> Block:
    """Say how a grid is read."""
    site = growth.site_word
    return say(
        f"In a grid, a column stands for as many {site}s as its heading says, and they are all "
        "alike. A row is a pattern of the state, and shows which of its entries lie in which "
        "column."
        + (
            f" Two neighbours in a cell may lie in one {site} or in two; but with a comma between "
            r"them they lie in two, and with $~|\sim$ in one."
        )
        * growth.sites_are_shared
    )


def _run(growth: Growth, state: State, column: Column, place: str) -> Iterator[str | Math]:
    """Name a run by its place, and by the patterns that are forbidden wherever they lie in it."""
    yield f"the {place}run"
    inside = growth.restrict(state, (1 << column.sites.stop) - (1 << column.sites.start))
    rows = _rows(growth, inside, [column._replace(sites=range(len(column.sites)))])
    banned = {placed.name for placed in growth.patterns(inside) if placed.is_forbidden}
    if names := [n for n, cell in rows if n in banned and not {",", "~"} & set(cell.text)]:
        yield from (" (within which ", join(" and ", r"\text{ and }", names), " cannot occur)")


def _offset(number: int) -> str:
    return f", {'plus' if number > 0 else 'less'} {abs(number)}" if number else ""


def index_meanings(
    growth: Growth, named: Naming, state: State = None, runs: Sequence[Column] = ()
) -> Iterator[str | Math]:
    """Give the label of a family, and say in words what each index counts.

    The indices are functions of the lengths of the ``runs`` of a state, or else of all its sites.
    """
    yield from ("the label ", named.label)
    sites = f"{growth.site_word}s"
    for i, (letter, (constant, slopes)) in enumerate(named.indices.items()):
        yield from (", and " if i else ", where ", plain(letter))
        counted = [j for j, slope in enumerate(slopes) if slope]
        if set(slopes) - {0, 1} or len(runs) > len(_ORDINALS):
            names = [run_length(j, len(runs)).text for j in range(len(runs))] or ["s"]
            form = Linear.of(constant, zip(names, slopes, strict=True)).written(names)
            yield from (" is ", Math(form, form.replace("r", "r_" if runs[1:] else "r")))
        elif not runs:
            yield f" counts the {sites}{_offset(constant)}"
        else:
            yield f" counts the {sites} of "
            for j in counted:
                yield " and of " * (j != counted[0])
                yield from _run(growth, state, runs[j], f"{_ORDINALS[j]} " * (len(runs) > 1))
            yield _offset(constant)
