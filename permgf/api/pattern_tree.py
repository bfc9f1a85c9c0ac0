"""The generating tree of a pattern class, with its proof."""

import os
from collections.abc import Hashable
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any, Self, SupportsIndex

from permgf.api.tree import GeneratingTree
from permgf.core.arguments import natural
from permgf.core.budget import DEFAULT_TIMEOUT, Budget
from permgf.core.derivation import Derivation
from permgf.errors import BudgetExceededError, NotSolvedError
from permgf.methods.envelope import unseal
from permgf.methods.registry import proved, read_claim
from permgf.methods.trees.claim import Correspondence, TreeClaim
from permgf.methods.trees.proof import TreeProof
from permgf.objects.guard import guard
from permgf.objects.interface import Growth, locate, offspring
from permgf.objects.permutations.permutation import Permutation
from permgf.rules.names import label_word
from permgf.rules.unfolding import TreeNode, check_depth, unfold
from permgf.series.generating_function import GeneratingFunction


class PatternTree(GeneratingTree):
    """A generating tree that is proved to be that of a pattern class: the paper's T[B].

    It comes from :meth:`PatternClass.generating_tree`, :meth:`PatternClass.proving_tree` or
    :meth:`load`, and has all methods of a :class:`GeneratingTree`. :ref:`eight-trees` explains
    its labels.

    EXAMPLES::

        >>> from permgf import PatternClass
        >>> PatternClass(123, 2143).generating_tree()
        Root: 1
        k(k-1)…1 → 1^k, (k+1)k…1  for k ≥ 1
    """

    def __init__(self, claim: TreeClaim, proof: TreeProof[Any] | None = None) -> None:
        if not isinstance(claim, TreeClaim):
            raise TypeError(
                "a PatternTree comes from PatternClass.generating_tree() or from load()"
            )
        self._claim, self._proof = claim, proof
        self._labelling = claim.labelling

    @classmethod
    def _of(cls, proof: TreeProof[Any], budget: Budget) -> Self:
        return cls(proof.named(budget)[0], proof)

    @property
    def basis(self) -> tuple[Permutation, ...]:
        """The basis of the class.

        OUTPUT: a tuple of :class:`Permutation`

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(2143, 123).generating_tree().basis
            (123, 2143)
        """
        return tuple(self._claim.basis)

    @property
    def of(self) -> str:
        """The objects that the class consists of, as :attr:`PatternClass.of` names them.

        OUTPUT: a string

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(123).generating_tree().of
            'permutations'
        """
        return self._claim.basis.of

    @property
    def encoding(self) -> str:
        """``"sites"`` for the tree of the paper, ``"slots"`` for the insertion encoding.

        OUTPUT: a string

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(123, 2143).proving_tree().encoding
            'slots'
        """
        return self._claim.encoding

    @property
    def direction(self) -> str:
        """The side at which entries are added: ``"top"``, ``"bottom"``, ``"left"`` or ``"right"``.

        OUTPUT: a string

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(132).generating_tree(direction="left").direction
            'left'
        """
        return self._claim.direction

    def label(self, permutation: object) -> str:
        """Return the label of a permutation of the class.

        In a *slots* tree, all finished permutations share one label.

        INPUT:

        - ``permutation`` -- a member of the class, in any form that :class:`Permutation` reads

        OUTPUT: a string

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> tree = PatternClass(123).generating_tree()
            >>> tree.label(312), tree.label("2 1 4 3")
            ('21', '21')
            >>> tree.label(1324)
            Traceback (most recent call last):
            ValueError: 1324 is not a node of this tree: it is empty or contains a basis pattern
        """
        matching, given = self._matching(), self._claim.basis.read_member(permutation)
        node = locate(matching.scheme, matching.scheme.growth.as_shown(given))
        if node is None:
            raise ValueError(
                f"{given} is not a node of this tree: it is empty or contains a basis pattern"
            )
        return self._labelling.name(matching.label(node))

    def nodes(self, n: SupportsIndex) -> list[list[str]]:
        """Return the permutations, or the configurations with slots, in the first ``n`` levels.

        They stand in the same order as their labels in :meth:`~GeneratingTree.levels`. They are
        written as they grow by the maximum. So unless the :attr:`direction` is ``"top"``, they are
        not the members of the class but their images: the complements for ``"bottom"``, the
        inverses for ``"right"``, and the complements of the inverses for ``"left"``. The pictures
        and exports with ``by="permutation"`` show the members themselves.

        INPUT:

        - ``n`` -- the number of levels; :ref:`pictures` has the limits

        OUTPUT: a list of ``n`` lists of strings

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(123).generating_tree().nodes(3)
            [['1'], ['21', '12'], ['321', '231', '213', '312', '132']]
            >>> PatternClass(123).generating_tree("slots").nodes(2)
            [['◇'], ['1', '◇1', '1◇', '◇1◇']]
        """
        return self._rows(natural(n, "n"), "node")

    def _top(self, depth: int, by: str) -> list[TreeNode]:
        matching = self._matching()
        scheme = matching.scheme
        check_depth(self._labelling, depth, by != "label")
        if by == "label":
            name = cache(lambda node: self._labelling.name(matching.label(node)))
            children = cache(lambda node: [(child, 1) for _, child, _ in scheme.edges(node)])
            return unfold(scheme.root, children, name, depth)
        write = scheme.growth.spell if by == "node" else scheme.growth.spell_member
        return unfold(
            (scheme.root, scheme.growth.root_node()),
            lambda pair: ((child, 1) for child in offspring(scheme, *pair)),
            lambda pair: write(pair[1]),
            depth,
        )

    def _title(self, by: str) -> str:
        names = (self._labelling.name(node) for node in islice(self._labelling.nodes(), 30))
        if by == "label" and not any(len(label_word(name) or ()) > 1 for name in names):
            return ""
        growth: Growth = self._matching().scheme.growth
        return growth.caveat(by == "label")

    def _solve(self, budget: Budget) -> GeneratingFunction:
        return guard(self._proved(budget).solve_named(budget), self._claim.basis, budget)

    def _explain(self, budget: Budget, full: bool = False) -> Derivation:
        try:
            result = self._solve(budget)
        except NotSolvedError as failure:
            if isinstance(failure, BudgetExceededError):
                raise
            result = None
        return self._proved(budget).explain(result, budget, full)

    def _certificate(self) -> str:
        return self.to_json()

    def _proved(self, budget: Budget | None = None) -> TreeProof[Any]:
        if self._proof is None:
            self._proof = proved(self._claim, budget or Budget(DEFAULT_TIMEOUT))
        return self._proof

    def _matching(self) -> Correspondence:
        matching: Correspondence = self._proved().named(Budget())[1]
        return matching

    def verify(self, *, timeout: float | None = DEFAULT_TIMEOUT) -> bool:
        """Prove the rules afresh from the basis, without searching.

        OUTPUT: ``True``; otherwise a :class:`CertificateError` says what fails, or a
        :class:`BudgetExceededError` that the time ran out

        ALGORITHM: Check the rule of each family of states for all indices, see that these
        families and finitely many more states are all there is below the root, and check an
        isomorphism between that tree and the tree of the rules.

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(1243, 2143).generating_tree().verify()
            True
        """
        with Budget(timeout, title="verifying") as budget:
            self._proof = proved(self._claim, budget)
        return True

    def to_json(self) -> str:
        """Return the certificate of the tree, as :meth:`save` writes it.

        OUTPUT: text in JSON

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> print(PatternClass(123).generating_tree().to_json())
            {
             "format": "permgf-certificate",
             "version": 1,
             "basis": [[1, 2, 3]],
             ...
        """
        return self._claim.text()

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read a certificate from text, as :meth:`load` does from a file.

        INPUT:

        - ``text`` -- what :meth:`to_json` returned, as a string or as bytes

        OUTPUT: a :class:`PatternTree`

        EXAMPLES::

            >>> from permgf import PatternClass, PatternTree
            >>> text = PatternClass(123).generating_tree().to_json()
            >>> PatternTree.from_json(text).verify()
            True
            >>> PatternTree.from_json(text.replace("[[1, 2, 3]]", "[[1, 3, 2]]"))
            Traceback (most recent call last):
            permgf.errors.CertificateError: the certificate is damaged: its checksum does not ...
        """
        return cls(read_claim(*unseal(text)))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate of the tree to a file.

        INPUT:

        - ``path`` -- the name of the file

        OUTPUT: nothing

        EXAMPLES::

            >>> from pathlib import Path
            >>> from tempfile import TemporaryDirectory
            >>> from permgf import PatternClass, PatternTree
            >>> tree = PatternClass(123).generating_tree()
            >>> with TemporaryDirectory() as folder:
            ...     tree.save(Path(folder, "av123.json"))
            ...     PatternTree.load(Path(folder, "av123.json")) == tree
            True
        """
        Path(path).write_text(self.to_json(), encoding="ascii")

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a certificate from a file. No code in it is run.

        A changed, cut or foreign file raises :class:`CertificateError`. The rules of the result
        are only a claim until :meth:`verify` has proved them; the methods that relate them to the
        class, such as :meth:`label` and :meth:`~GeneratingTree.generating_function`, do that
        first.

        INPUT:

        - ``path`` -- the name of the file

        OUTPUT: a :class:`PatternTree`

        EXAMPLES::

            >>> from pathlib import Path
            >>> from tempfile import TemporaryDirectory
            >>> from permgf import PatternClass, PatternTree
            >>> with TemporaryDirectory() as folder:
            ...     PatternClass(132).generating_tree().save(Path(folder, "claim.json"))
            ...     claim = PatternTree.load(Path(folder, "claim.json"))
            >>> claim.basis, claim.verify()
            ((132,), True)
        """
        return cls.from_json(Path(path).read_bytes())

    def _key(self) -> Hashable:
        return self._claim.basis.of, self.basis, self.encoding, self.direction, super()._key()

    def _stored(self) -> Any:
        return self.to_json()

    @classmethod
    def _restored(cls, version: int, data: Any) -> Self:
        return cls.from_json(data)
