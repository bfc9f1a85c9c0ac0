"""The list of the methods of proof. A new one is a folder beside this file, and a row here."""

from collections.abc import Iterable
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

from permgf.core.budget import Budget
from permgf.errors import CertificateError, NotSolvedError
from permgf.methods.envelope import FINITE, ONE_RUN, reading, unseal
from permgf.methods.proof import Method, Proof, Search
from permgf.methods.trees.claim import TreeClaim
from permgf.methods.trees.proof import TreeMethod, TreeProof
from permgf.methods.turns import Proofs
from permgf.objects.basis import Basis


class Entry(NamedTuple):
    """A method, which is imported only when its turn comes."""

    folder: str
    #: The name by which its certificates know it.
    name: str
    #: When it first has a turn; see :class:`permgf.methods.turns.Proofs`.
    rank: int
    #: Whether its proofs are generating trees with rules.
    has_trees: bool = False
    #: Whether it has grammars that carry statistics; see :class:`~.grammars.GrammarMethod`.
    has_grammars: bool = False
    #: Whether its proofs may be about another class with the same counts.
    is_indirect: bool = False

    @property
    def title(self) -> str:
        """What the manual calls it. Stored certificates keep older names for two methods."""
        return self.folder if self.folder in ("pumps", "runs") else self.name

    def load(self) -> Any:
        return import_module(f"permgf.methods.{self.folder}.proof")

    def search(self, basis: Basis, budget: Budget, **tree: Any) -> Search:
        """Run its search; one that :attr:`has_trees` may be given the ``choice`` of a tree."""
        method: Method = self.load()
        return (yield from method.search(basis, budget, **tree))


METHODS = (
    Entry("monotone", "Gessel's determinant", 0, is_indirect=True),
    Entry("finite", FINITE, 0, has_trees=True),
    Entry("pumps", ONE_RUN, 0, has_trees=True),
    Entry("substitution", "substitution decomposition", 2, has_grammars=True),
    Entry("runs", "several runs", 4, has_trees=True),
    Entry("wilf", "Wilf equivalence", 8, is_indirect=True),
    Entry("recursive", "recursive tree", 1000, has_grammars=True),
)


def in_turns(entries: Iterable[Entry], basis: Basis, **tree: Any) -> Proofs:
    """Return the proofs that some methods find, with the arguments of :meth:`Entry.search`."""
    return Proofs([(entry.rank, partial(entry.search, basis, **tree)) for entry in entries])


def _named(name: str) -> Entry | None:
    return next((entry for entry in METHODS if entry.name == name), None)


def first_proof(name: object, basis: Basis, budget: Budget) -> Proof:
    """Return the first proof that one method finds, or raise :class:`NotSolvedError`."""
    titled = {title: entry for entry in METHODS for title in (entry.title, entry.name)}
    if not isinstance(name, str) or (entry := titled.get(name)) is None:
        names = ", ".join(repr(entry.title) for entry in METHODS)
        raise ValueError(f"the method must be one of {names}, not {name!r:.80}")
    proofs = in_turns([entry] if basis.is_searched else [], basis)
    for proof in proofs.each(budget):
        return proof
    refusal = NotSolvedError(f"the method {name!r} does not reach this class")
    refusal.attempts = proofs.failures()
    raise refusal


def verified(text: str | bytes, budget: Budget) -> Proof:
    """Prove what a certificate of any method claims, or raise :class:`CertificateError`."""
    name, basis, document = unseal(text)
    if (entry := _named(name)) is None:
        raise CertificateError(f"the method {name[:80]!r} is unknown; a newer permgf may know it")
    if entry.has_trees:
        return proved(read_claim(name, basis, document), budget)
    method: Method = entry.load()
    return method.verified(basis, document, budget)


def read_claim(name: str, basis: Basis, document: dict[str, Any]) -> TreeClaim:
    """Read an unsealed certificate of a tree, unchecked, or raise :class:`CertificateError`."""
    if (entry := _named(name)) is None or not entry.has_trees:
        raise CertificateError(
            f"the certificate is by {name[:80]!r}, which gives no tree that this permgf knows; "
            "use PatternClass.from_certificate()"
        )
    method: TreeMethod = entry.load()
    with reading():
        basis.check_tree(document["encoding"], document["direction"])
        return method.PROOF.CLAIM.read(basis, document["encoding"], document["direction"], document)


def proved(claim: TreeClaim, budget: Budget) -> TreeProof[Any]:
    """Prove a claim about a tree, or raise :class:`CertificateError`."""
    method: TreeMethod = next(entry for entry in METHODS if entry.name == claim.METHOD).load()
    return method.PROOF.certified(claim, budget)
