"""What the engine knows of an object: how it grows, one entry at a time.

An *object* is a kind of thing that is counted, such as permutations. A class of them is grown as
a tree, in which each *node* has a row of *sites* at which an entry may be inserted. The *state* of
a node decides all that grows below it. States are opaque: the engine compares and hashes them, and
asks the tree for everything else.

A *move* is a site and a *variant*, a small number that tells apart the ways to insert there. It
turns the sites of the parent into a row of *raw* sites, as its *map of sites* says, and the child
keeps some of these. The engine relies on two facts, which the manual proves for each object:
restricting a state to some sites commutes with inserting into one of them, and a state is decided
by its restrictions to ``most_points`` sites.

EXAMPLES::

    >>> from permgf import PatternClass
    >>> tree = PatternClass(123)._basis.growth("sites", "top", Budget())
    >>> [(move, tree.sites(child)) for move, (child, _) in tree.children(tree.root()).items()]
    [((0, 0), 3), ((1, 0), 2)]
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import Any, ClassVar, NamedTuple, Protocol, TypeVar

from permgf.core.budget import Budget
from permgf.core.derivation import Block
from permgf.core.tasks import Task
from permgf.core.typeset import Math, fill, join, listed, plain, words
from permgf.errors import OutOfReach

State = Any
#: A member of a class, as the tuple of its entries.
Member = tuple[int, ...]
#: A site and a variant.
Move = tuple[int, int]
#: What a move leads to: the child, and the bit mask of the raw sites that it keeps.
Outcome = tuple[State, int]
#: A state as a certificate holds it, beside its number of sites: pairs of lists of integers.
Encoded = tuple[tuple[tuple[int, ...], tuple[int, ...]], ...]

L = TypeVar("L")

#: The most placements of one pattern that a short derivation spells out for a state.
_SHOWN = 20


class RawChild(NamedTuple):
    """What one move makes of a state, before any site is dropped."""

    variant: int
    #: What :meth:`Growth.keep` turns into a state.
    raw: Any
    #: The map of sites: site i becomes the raw sites from ``images[i]`` up to ``images[i + 1]``,
    #: without the last. The last entry is the number of raw sites.
    images: Sequence[int]
    #: The bit mask of the raw sites that the child has.
    kept: int
    #: The bit mask of the raw sites of which the child can have none if anything below is counted.
    fatal: int = 0


class LevelCounter(Protocol):
    """A way to count in one tree, to one length after another."""

    #: The effort so far, in a unit that no clock disturbs.
    work: int
    #: The work that takes as long as a count takes however few states it has.
    overhead: int
    #: The most that a count has held, as :meth:`Budget.measure` gives it.
    size: int

    def counts(self, n: int, shifts: Sequence[int] = ()) -> Task[list[int]]:
        """Do as :func:`counting.descend` does."""


class Placed(NamedTuple):
    """A pattern of a state as a reader sees it: its entries in the order of their sites."""

    name: Math
    entries: tuple[Math, ...]
    sites: tuple[int, ...]
    #: Otherwise it is a mark on a site, or something that a statistic looks for.
    is_forbidden: bool = True


class Growth(ABC):
    """One tree of one class, with its nodes replaced by their states."""

    encoding: ClassVar[str]
    #: The length of the members that the root stands for.
    root_length: ClassVar[int]
    #: What a derivation calls a site.
    site_word: ClassVar[str] = "site"
    #: Whether a label may be named after a node, which :meth:`shown` then spells as a permutation.
    has_namesakes: ClassVar[bool] = False
    #: Whether two entries of a pattern can lie in one site of a run.
    sites_are_shared: ClassVar[bool] = True
    #: The most sites that one forbidden pattern of a state can use; the manual calls it c.
    most_points: int
    #: The number of types of fact in a state, if known. With fewer, a tree tends to be smaller.
    types = 0
    #: Whether moves have weights, which add up to a statistic.
    is_weighted = False

    def __init__(self, direction: str, budget: Budget) -> None:
        self.direction, self.budget = direction, budget
        #: The number of insertions made so far: a measure of effort that no clock disturbs.
        self.work = 0
        #: The number of states in memory, a large one counting once for each kilobyte.
        self.held = 0
        self._children: dict[State, dict[Move, Outcome]] = {}

    @property
    def name(self) -> str:
        return f"{self.encoding}/{self.direction}"

    # States and moves

    @abstractmethod
    def root(self) -> State:
        """Return the state of the root."""

    @abstractmethod
    def sites(self, state: State) -> int:
        """Return the number of sites."""

    @abstractmethod
    def is_counted(self, sites: int) -> bool:
        """Tell whether a node with so many sites is a member. All but 0 must get one answer."""

    @abstractmethod
    def insert(self, state: State, site: int) -> Iterator[RawChild]:
        """List the variants of an insertion at a site; none if the site cannot take one now."""

    @abstractmethod
    def keep(self, raw: Any, sites: int) -> State:
        """Return the state on those raw sites that are in a bit mask."""

    def can_finish(self, state: State) -> bool:
        """Return ``False`` only if no member lies below, and so also with any further sites."""
        return True

    def weight(self, state: State, move: Move, sites: int = -1) -> int:
        """Return what a move adds to the statistic that the tree carries.

        With a bit mask of ``sites``, which has that of the move, the others count as deleted.
        Of a run, a weight may see only whether it is empty.
        """
        return 0

    def expand(self, state: State) -> Iterator[tuple[Move, Outcome]]:
        """List the children below which a member may lie, lazily, and remember none."""
        for site in range(self.sites(state)):
            self.work += 1
            self.budget.check()
            for variant, raw, _, kept, fatal in self.insert(state, site):
                if not kept & fatal and self.can_finish(child := self.keep(raw, kept)):
                    yield (site, variant), (child, kept)

    def children(self, state: State) -> dict[Move, Outcome]:
        """Return the moves from a state with their outcomes, from left to right."""
        known = self._children.get(state)
        if known is None:
            known = self._children[state] = dict(self.expand(state))
            self.held += 1 + self.kilobytes(state) * len(known)
        return known

    def moves_within(self, state: State, remaining: int) -> Iterable[tuple[Move, Outcome]]:
        """List the moves that matter if no more than ``remaining`` entries are inserted.

        A child may forget what cannot matter in so few entries, so that more states are equal.
        """
        return self.children(state).items()

    def in_bulk(self) -> LevelCounter | None:
        """Return a counter that holds whole levels in arrays, if there is one for this tree."""
        return None

    def equivalents(self) -> Iterable["Growth"]:
        """List trees of other classes that a theorem says have the same counts."""
        return ()

    def shares(self, other: "Growth", state: State) -> bool:
        """Tell whether this tree is known to have a state that another tree of its class has."""
        return False

    def falls_with(self, other: "Growth", failure: OutOfReach) -> bool:
        """Tell whether the failure of a search in some tree would be its failure in this one."""
        witness = failure.witness
        return self is other or (witness is not None and self.shares(other, witness))

    @abstractmethod
    def kilobytes(self, state: State) -> int:
        """Return the whole kilobytes that a state fills."""

    def retire(self) -> None:
        """Free the memory of a finished search, and lift its budget from later questions."""
        self._children = {}
        self.charge_to(Budget())

    def charge_to(self, budget: Budget) -> None:
        """Let all further work on states be checked against a budget."""
        self.budget = budget

    @contextmanager
    def under(self, budget: Budget) -> Iterator[None]:
        """Charge the work inside this block to the budget of a later question."""
        earlier = self.budget
        self.charge_to(budget)
        try:
            yield
        finally:
            self.charge_to(earlier)

    # Runs

    @abstractmethod
    def restrict(self, state: State, sites: int) -> State:
        """Delete the sites outside a bit mask."""

    def are_twins(self, state: State, site: int) -> bool:
        """Tell whether it is all one if this site is deleted or the next."""
        every = (1 << self.sites(state)) - 1
        one, other = (self.restrict(state, every ^ bit << site) for bit in (1, 2))
        return bool(one == other)

    def twin_intervals(
        self, state: State, sites: range | None = None, known: Container[int] = ()
    ) -> list[range]:
        """Part some consecutive sites, by default all, into the longest intervals of twins.

        The sites that are ``known`` to be twins of the next are not tested.
        """
        sites = range(self.sites(state)) if sites is None else sites
        cuts = [s + 1 for s in sites[:-1] if s not in known and not self.are_twins(state, s)]
        return [range(*ends) for ends in pairwise([*sites[:1], *cuts, sites.stop])]

    @abstractmethod
    def lengthen(self, state: State, first: int) -> State:
        """Add a site to a run of ``most_points`` twins or more, which starts at ``first``."""

    # Nodes. A node is whatever the tree needs to remember of the entries inserted so far.

    @abstractmethod
    def root_node(self) -> Any:
        """Return the root as a node."""

    @abstractmethod
    def apply(self, node: Any, move: Move, kept: int) -> Any:
        """Return the child of a node by a move that keeps the given raw sites."""

    @abstractmethod
    def member(self, node: Any) -> Member:
        """Return the member that a counted node stands for."""

    def member_after(self, moves: Iterable[tuple[Move, int]]) -> Member:
        """Return the member that some moves lead to from the root, each with the sites it keeps."""
        node = self.root_node()
        for move, kept in moves:
            node = self.apply(node, move, kept)
        return self.member(node)

    @abstractmethod
    def shown(self, node: Any) -> tuple[int, ...]:
        """Return a node as a reader sees it. Different nodes look different."""

    def as_shown(self, member: Member) -> tuple[int, ...]:
        """Return what :meth:`shown` gives for the node of a member."""
        return member

    @abstractmethod
    def towards(self, node: Any, target: Sequence[int]) -> Move | None:
        """Return the next move on the way to the node that is shown as ``target``, if any."""

    @abstractmethod
    def spell(self, node: Any) -> str:
        """Return a node as the text of a label."""

    def spell_member(self, node: Any) -> str:
        """Return a node as a picture shows it: as the member, or as the start of members."""
        return self.spell(node)

    def caveat(self, labels: bool) -> str:
        """Return what a picture must say if it shows labels with namesakes, or else nodes."""
        return ""

    # Certificates and prose

    @abstractmethod
    def encode(self, state: State) -> Encoded:
        """Return what a state forbids, as plain data."""

    @abstractmethod
    def decode(self, sites: int, data: Encoded) -> State:
        """Return the state that was encoded, or raise ``ValueError``."""

    @abstractmethod
    def introduction(self) -> Iterator[Block]:
        """Tell a reader how the tree grows."""

    @abstractmethod
    def legend(self) -> Iterator[Block]:
        """Explain the notation of :meth:`describe`."""

    @abstractmethod
    def patterns(self, state: State) -> Iterator[Placed]:
        """List what a state consists of, for a reader."""

    def describe(self, state: State, full: bool) -> Math:
        """Typeset the :meth:`patterns` of a state; unless ``full``, a long list is cut short."""
        places: defaultdict[Math, list[Math]] = defaultdict(list)
        for name, _, sites, _ in self.patterns(state):
            places[name].append(plain(f"({','.join(map(str, sites))})"))
        for found in places.values():
            if not full and len(found) > _SHOWN:
                found[_SHOWN // 2 :] = [words(f"and {len(found) - _SHOWN // 2} more")]
        parts = [fill("%s in %s", r"%s \text{ in } %s", n, listed(p)) for n, p in places.items()]
        return join("; ", r";\ ", parts or [words("nothing but the basis")])


class DivisibleGrowth(Growth):
    """A tree whose states are sets of patterns, on each of which an insertion acts by itself.

    An insertion leaves alone a *lasting* pattern that does not use its site. Whether a site can
    take an insertion, and with what weight, depends only on that site and on no lasting pattern.
    Each move adds at most one site, and none has a fatal site.
    """

    @abstractmethod
    def unite(self, state: State, other: State) -> State:
        """Return the state with the patterns and the marks of two states on the same sites."""

    @abstractmethod
    def beyond(self, state: State, other: State) -> State:
        """Return the state with those patterns of one that are not patterns of the other."""

    @abstractmethod
    def pad(self, state: State, gap: int, count: int) -> State:
        """Add some sites, which no pattern uses, after the first ``gap`` sites."""

    @abstractmethod
    def forbidden(self, state: State, only_lasting: bool) -> State:
        """Forget the marks, and perhaps also the patterns that are not lasting."""

    def is_restless(self, state: State, site: int) -> bool:
        """Tell whether an insertion elsewhere may divide a site. No other becomes restless."""
        return False


class Carrier(NamedTuple):
    """A tree in which the statistic of a member is ``offset`` plus the weights on the way to it."""

    growth: Growth
    offset: int


class OrderedTree(Protocol[L]):
    """A tree of a class with finitely many rules. ``L`` is the type of its labels."""

    @property
    def growth(self) -> Growth: ...

    @property
    def root(self) -> L: ...

    def sites(self, label: L, /) -> int: ...

    def edges(self, label: L, /) -> Sequence[tuple[Move, L, int]]:
        """Return from left to right each move, its child and the mask of the sites it keeps."""


def offspring(tree: OrderedTree[L], label: L, node: Any) -> Iterator[tuple[L, Any]]:
    """List the children of a node with their labels, from left to right."""
    apply = tree.growth.apply
    return ((child, apply(node, move, kept)) for move, child, kept in tree.edges(label))


def locate(tree: OrderedTree[L], target: Sequence[int]) -> L | None:
    """Return the label of the node that is shown as ``target``; ``None`` if the tree lacks it."""
    growth = tree.growth
    label, node = tree.root, growth.root_node()
    while (move := growth.towards(node, target)) is not None:
        edge = next((edge for edge in tree.edges(label) if edge[0] == move), None)
        if edge is None:
            return None
        label, node = edge[1], growth.apply(node, move, edge[2])
    return label if tuple(target) == growth.shown(node) else None
