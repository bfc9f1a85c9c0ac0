"""Pattern classes: the front door of permgf.

What few programs need is imported where it is used, to keep start-up short.
"""

from collections.abc import Hashable, Mapping
from functools import partial
from typing import Any, Self, SupportsIndex

from permgf.api.members import Members, check_flag
from permgf.api.occurrences import OccurrenceSet
from permgf.api.pattern_tree import PatternTree
from permgf.api.prover import Prover
from permgf.api.refined import RefinedGeneratingFunction
from permgf.api.wilf import WilfEquivalence
from permgf.core.budget import DEFAULT_MAX_STATES, DEFAULT_TIMEOUT, Budget
from permgf.core.typeset import Math
from permgf.core.value import Stored, Value
from permgf.methods.proof import Proof
from permgf.methods.registry import first_proof, verified
from permgf.objects.basis import Basis
from permgf.objects.kinds import (
    PERMUTATIONS,
    basis_data,
    basis_of_data,
    basis_of_input,
    statistic_of,
)
from permgf.objects.permutations.basis import PermutationBasis
from permgf.objects.permutations.mesh_basis import symmetric_bases, symmetry_chain
from permgf.objects.permutations.wilf import Step, chain
from permgf.series.expressions import Expression
from permgf.series.recurrence import Recurrence


class _Default(str):
    """A default that can be told from the same word given on purpose."""


_SITES, _TOP = _Default("sites"), _Default("top")


class PatternClass(Members, Value, Stored):
    """The permutations, or the integer sequences of one kind, that avoid each of some patterns.

    INPUT:

    - the patterns, in any form that :doc:`input` lists
    - ``of`` -- what is counted: by default ``"permutations"``; or ``"inversion sequences"``,
      ``"ascent sequences"``, ``"restricted growth functions"``, ``"Catalan words"`` or
      ``"Cayley permutations"``, for which see :doc:`sequences`

    Methods that can take long have a budget. ``timeout`` is in seconds, with ``None`` for no
    limit, and ``max_states`` bounds the states; by default they may fill half of the memory.
    Past either comes :class:`BudgetExceededError`.

    EXAMPLES::

        >>> from permgf import PatternClass
        >>> C = PatternClass([123, 2143]); C
        Av(123, 2143)
        >>> C.generating_function()
        x*(1 - x)/(1 - 3*x + x**2)

    ``in`` tests a permutation, and ``<=`` and ``<`` compare classes by inclusion::

        >>> 3412 in C, "1 3 2 4" in C
        (True, False)
        >>> C < PatternClass(123), C <= PatternClass(132)
        (True, False)

    ``==`` compares bases. Different vincular bases can have the same avoiders, and where inclusion
    is not decided for them, it raises :class:`NotSolvedError`.
    """

    _VERSION = 3

    def __init__(self, *patterns: object, of: str | None = None) -> None:
        self._basis: Basis = basis_of_input(patterns, of)
        self._prover = Prover(self._basis, repr(self))

    @classmethod
    def _of(cls, basis: Basis, proof: Proof | None = None, method: str | None = None) -> Self:
        result = cls.__new__(cls)
        result._basis = basis
        result._prover = Prover(result._basis, repr(result), proof, method)
        return result

    def _known_proof(self) -> Proof | None:
        return self._prover.known()

    def _rival(self, other: object) -> "PatternClass":
        return other if isinstance(other, PatternClass) else PatternClass(other, of=self.of)

    @property
    def of(self) -> str:
        """What the members are.

        OUTPUT: a string

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(132).of, PatternClass("021", of="Catalan words").of
            ('permutations', 'Catalan words')
        """
        return self._basis.of

    @property
    def basis(self) -> tuple[Any, ...]:
        """The minimal patterns, by length and then lexicographically.

        OUTPUT: a tuple of :class:`Permutation`, or of :class:`Word` for a class of sequences

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(2143, 1234, 123).basis
            (123, 2143)
        """
        return tuple(self._basis)

    def recurrence(
        self, *, timeout: float | None = DEFAULT_TIMEOUT, max_states: int = DEFAULT_MAX_STATES
    ) -> Recurrence:
        """Return a proved linear recurrence for the numbers ``count(n)``, from n = 0 on.

        INPUT:

        - ``timeout``, ``max_states`` -- the budget

        OUTPUT: a :class:`Recurrence`, if the class has a :meth:`generating_function`, is
        Wilf-equivalent to that of a monotone pattern, or has all permutations; otherwise
        :class:`NotSolvedError`

        ALGORITHM: Derive a differential equation from the minimal polynomial, or from the
        determinant of [Ges]_.

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(132).recurrence()
            (n + 1)*a(n) = 2*(2*n - 1)*a(n - 1) for n >= 1
            >>> PatternClass(1234).recurrence()
            (n + 2)**2*a(n) = (10*n**2 + 2*n - 3)*a(n - 1) - 9*(n - 1)**2*a(n - 2) for n >= 2
        """
        with self._prover.budget(timeout, max_states) as budget:
            return self._prover.recurrence(budget)

    def growth_rate(
        self, *, timeout: float | None = DEFAULT_TIMEOUT, max_states: int = DEFAULT_MAX_STATES
    ) -> Expression:
        """Return the exponential growth rate of a class with patterns and a :meth:`recurrence`.

        OUTPUT: an exact sympy number, as for :meth:`GeneratingFunction.growth_rate`

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(132).growth_rate(), PatternClass(12345).growth_rate()
            (4, 16)
        """
        with self._prover.budget(timeout, max_states) as budget:
            return self._prover.growth(budget, leading_term=False)

    def asymptotics(
        self, *, timeout: float | None = DEFAULT_TIMEOUT, max_states: int = DEFAULT_MAX_STATES
    ) -> Expression:
        """Return the leading term of ``count(n)``, for a class that has a :meth:`growth_rate`.

        OUTPUT: an exact sympy expression, as for :meth:`GeneratingFunction.asymptotics`

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(132).asymptotics()
            4**n/(sqrt(pi)*n**(3/2))
        """
        with self._prover.budget(timeout, max_states) as budget:
            return self._prover.growth(budget, leading_term=True)

    def with_occurrences(self, numbers: Mapping[Any, SupportsIndex]) -> OccurrenceSet:
        """Return the members that have exactly so many occurrences of each of some patterns.

        INPUT:

        - ``numbers`` -- a dictionary from patterns of any kind to the integers 0, 1, 2, …

        OUTPUT: an :class:`OccurrenceSet`; see :doc:`subsets`

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass([]).with_occurrences({123: 1}).enumeration(7)
            [0, 0, 0, 1, 6, 27, 110, 429]
        """
        self._require_permutations("with_occurrences()")
        return OccurrenceSet._of(self._basis, numbers)

    def generating_tree(
        self,
        encoding: str = _SITES,
        direction: str = _TOP,
        *,
        timeout: float | None = DEFAULT_TIMEOUT,
        max_states: int = DEFAULT_MAX_STATES,
    ) -> PatternTree:
        """Return one of the eight generating trees, with proved rules; by default the paper's.

        INPUT:

        - ``encoding`` -- ``"sites"`` or ``"slots"``
        - ``direction`` -- where entries are added: ``"top"``, ``"bottom"``, ``"left"``, ``"right"``
          (default: the top, or the left for a vincular basis, which grows only sideways)
        - ``timeout``, ``max_states`` -- the budget

        OUTPUT: a :class:`PatternTree`. With no arguments it is the paper's if that is proved, and
        else the :meth:`proving_tree`. If a chosen tree is not proved, :class:`NotSolvedError`
        names one that is.

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(123, 132).generating_tree()
            Root: 1
            12 → 1
            k(k-1)…1 → 12^k, (k+1)k…1  for k ≥ 1
            >>> PatternClass(1342, 2134).generating_tree(direction="right")
            Traceback (most recent call last):
            permgf.errors.NotSolvedError: ... generating_tree("slots", "left") works
        """
        choice = None
        if trees := (encoding is not _SITES or direction is not _TOP) and self._basis.trees():
            choice = encoding, trees[0][1] if direction is _TOP else direction
            self._basis.check_tree(*choice)
        with self._prover.budget(timeout, max_states) as budget:
            return PatternTree._of(self._prover.tree(choice, budget), budget)

    def proving_tree(
        self, *, timeout: float | None = DEFAULT_TIMEOUT, max_states: int = DEFAULT_MAX_STATES
    ) -> PatternTree:
        """Return the tree by which :meth:`generating_function` proves its result.

        OUTPUT: a :class:`PatternTree`, also where its rules are proved but not solved. A class that
        is proved by :doc:`a method <proving>` without such a tree raises :class:`NotSolvedError`,
        unless a search for one, which that method may have overtaken, succeeds within the budget.

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> tree = PatternClass(1342, 2134).proving_tree()
            >>> f"{tree.encoding}/{tree.direction}" == tree.generating_function().proved_by
            True
        """
        with self._prover.budget(timeout, max_states) as budget:
            return PatternTree._of(self._prover.proving_tree(budget), budget)

    def certificate(
        self, *, timeout: float | None = DEFAULT_TIMEOUT, max_states: int = DEFAULT_MAX_STATES
    ) -> str:
        """Return the proof as a text that can be checked without a search.

        INPUT:

        - ``timeout``, ``max_states`` -- the budget

        OUTPUT: JSON, as :doc:`certificates` describes it

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> print(PatternClass(123).certificate())
            {
             "format": "permgf-certificate",
             ...
        """
        with self._prover.budget(timeout, max_states) as budget:
            return self._prover.proof(budget).certificate(budget)

    @classmethod
    def from_certificate(
        cls, text: str | bytes, *, timeout: float | None = DEFAULT_TIMEOUT
    ) -> Self:
        """Check a :meth:`certificate` of any method, and return its class.

        INPUT:

        - ``text`` -- the certificate; no code in it is run
        - ``timeout`` -- the seconds that the check may take

        OUTPUT: a class that answers by this proof and searches for no other. A certificate that is
        damaged or proves nothing raises :class:`CertificateError`.

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> C = PatternClass.from_certificate(PatternClass(2413, 3142).certificate())
            >>> C, C.generating_function()
            (Av(2413, 3142), (1 - x - sqrt(1 - 6*x + x**2))/2)
        """
        with Budget(timeout, title="verifying") as budget:
            proof = verified(text, budget)
        return cls._of(proof.basis, proof)

    def by(
        self,
        method: str,
        *,
        timeout: float | None = DEFAULT_TIMEOUT,
        max_states: int = DEFAULT_MAX_STATES,
    ) -> Self:
        """Return this class with a proof by one method, whichever would come first otherwise.

        INPUT:

        - ``method`` -- a name that :doc:`proving` lists, such as ``"pumps"`` or ``"runs"``
        - ``timeout``, ``max_states`` -- the budget

        OUTPUT: an equal class that answers by this proof and searches for no other. Its pickle
        keeps the method, by which the proof is found again when it is first needed.

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(132).by("recursive tree").generating_function().proved_by
            'recursive sites/bottom'
        """
        with self._prover.budget(timeout, max_states) as budget:
            return self._of(self._basis, first_proof(method, self._basis, budget), method)

    def refined_generating_function(
        self,
        statistic: object,
        *,
        include_empty: bool = False,
        timeout: float | None = DEFAULT_TIMEOUT,
        max_states: int = DEFAULT_MAX_STATES,
    ) -> RefinedGeneratingFunction:
        r"""Return the proved series in which `x` marks the length and `q` a statistic.

        INPUT:

        - ``statistic`` -- a name such as ``"descents"`` or ``"peaks"``, or a consecutive pattern;
          :doc:`statistics` says which of them have rules
        - ``include_empty`` -- whether to count the empty permutation
        - ``timeout``, ``max_states`` -- the budget, as for :meth:`generating_function`

        OUTPUT: a :class:`RefinedGeneratingFunction`; or :class:`NotSolvedError`, unless a
        grammar, or a tree that is finite or has one index, carries the statistic

        ALGORITHM: The kernel method over `\mathbb Q(x, q)`; see :doc:`refined`.

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> F = PatternClass(231).refined_generating_function("descents"); F
            (1 - x - q*x - sqrt(1 - 2*(1 + q)*x + (1 - q)**2*x**2))/(2*q*x)
            >>> F[4], F.mean(4)
            ([1, 6, 6, 1], Fraction(3, 2))
        """
        check_flag(include_empty)
        read = statistic_of(self.of, statistic)
        with self._prover.budget(timeout, max_states) as budget:
            return RefinedGeneratingFunction._of(self._basis, read, include_empty, budget)

    def is_finite(self, *, timeout: float | None = DEFAULT_TIMEOUT) -> bool:
        """Tell whether the class is finite.

        OUTPUT: a boolean

        ALGORITHM: By the theorem of Erdős and Szekeres [ES]_, it is finite if the basis has an
        increasing and a decreasing classical pattern, and a classical class is finite only then.
        Otherwise look for a periodic avoider, and until ``timeout`` for a length without members.

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(123, 4321).is_finite(), PatternClass(123, 4312).is_finite()
            (True, False)
        """
        from permgf.api.questions import containment

        with self._prover.budget(timeout, DEFAULT_MAX_STATES) as budget:
            counts = partial(self._prover.counts, budget=budget)
            return containment.is_finite(self._basis, lambda n: counts(n, n)[0], budget)

    def symmetries(self) -> list["PatternClass"]:
        """Return the distinct images under reverse, complement and inverse, the canonical first.

        OUTPUT: a list of classes. A vincular basis has at most four, as the inverse is left out.

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(231).symmetries()
            [Av(132), Av(213), Av(231), Av(312)]
        """
        self._require_permutations("symmetries()")
        return list(map(PatternClass._of, symmetric_bases(self._basis)))

    def canonical(self) -> "PatternClass":
        """Return the representative that all :meth:`symmetries` of the class share.

        OUTPUT: a class

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(321, 3412).canonical()
            Av(123, 2143)
        """
        self._require_permutations("canonical()")
        return PatternClass._of(symmetric_bases(self._basis)[0])

    def is_wilf_equivalent(self, other: object, *, timeout: float | None = DEFAULT_TIMEOUT) -> bool:
        """Decide whether two classes have equally many permutations of every length.

        OUTPUT: ``True``, proved by the :meth:`wilf_equivalence`, or ``False``, proved by the
        :meth:`first_difference`. Equal terms prove nothing: they end in :class:`NotSolvedError`.

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(123).is_wilf_equivalent(PatternClass(132))
            True
            >>> PatternClass(1234).is_wilf_equivalent(PatternClass(1324))
            False
        """
        return self.first_difference(other, timeout=timeout) is None

    def wilf_equivalence(
        self, other: object, *, timeout: float | None = DEFAULT_TIMEOUT
    ) -> WilfEquivalence:
        """Return the proof that two classes have equally many permutations of every length.

        INPUT:

        - ``other`` -- a class, or its basis
        - ``timeout`` -- in seconds, or ``None`` for no limit

        OUTPUT: a :class:`WilfEquivalence`: a shortest chain of symmetries and of the prefix
        replacements of [BWX]_ and [SW]_, or else the generating function that both are proved to
        have. Classes that differ raise ``ValueError``.

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(1234).wilf_equivalence(PatternClass(1243))
            Av(1234)
              ~ Av(2134)  by replacing the prefix 12 with 21 (Backelin, West and Xin)
              ~ Av(1243)  by the reverse, then the complement
            Backelin, West and Xin: Wilf-equivalence for singleton classes, ...
        """
        rival = self._rival(other)
        with Budget(timeout, title=f"{self} and {rival}") as budget:
            if (steps := self._chain(rival, budget)) is not None:
                return WilfEquivalence._of(self._basis, steps)
            if (n := self._prover.first_difference(rival._prover, budget)) is not None:
                raise ValueError(f"{self} and {rival} differ in size at length {n}")
            series = self._prover.generating_function(budget)
        return WilfEquivalence._by_series(self._basis, rival._basis, series)

    def first_difference(
        self, other: object, *, timeout: float | None = DEFAULT_TIMEOUT
    ) -> int | None:
        """Return the least length at which two classes differ in size.

        OUTPUT: an integer, or ``None`` if it is proved that there is no such length

        EXAMPLES::

            >>> from permgf import PatternClass
            >>> PatternClass(1234).first_difference(PatternClass(1324))
            7
            >>> PatternClass(123).first_difference(PatternClass(123, 76543218))
            8
        """
        rival = self._rival(other)
        with Budget(timeout, title=f"{self} and {rival}") as budget:
            if self._chain(rival, budget) is not None:
                return None
            return self._prover.first_difference(rival._prover, budget)

    def _chain(self, rival: "PatternClass", budget: Budget) -> tuple[Step, ...] | None:
        if isinstance(self._basis, PermutationBasis) and isinstance(rival._basis, PermutationBasis):
            return chain(self._basis, rival.basis, budget)
        if self.of == rival.of == PERMUTATIONS:
            return symmetry_chain(self._basis, rival._basis)
        return () if self == rival else None

    def __contains__(self, permutation: object) -> bool:
        return self._basis.admits(self._basis.read_member(permutation))

    def __le__(self, other: "PatternClass") -> bool:
        if not isinstance(other, PatternClass):
            return NotImplemented
        if self.of != other.of:
            raise ValueError(f"inclusion needs one kind of member, not {self.of} and {other.of}")
        if self.of != PERMUTATIONS:
            # A subset is the whole if it is as large.
            return self.is_wilf_equivalent([*self.basis, *other.basis])
        from permgf.api.questions import containment

        with self._prover.budget(DEFAULT_TIMEOUT, DEFAULT_MAX_STATES) as budget:
            return containment.is_included(self._basis, other._basis, budget)

    def __lt__(self, other: "PatternClass") -> bool:
        if not isinstance(other, PatternClass):
            return NotImplemented
        return self != other and self <= other and not other <= self

    def _stored(self) -> Any:
        return basis_data(self._basis), self._prover.method

    @classmethod
    def _restored(cls, version: int, data: Any) -> Self:
        basis, method = data if version > 2 else (data, None)
        return cls._of(basis_of_data(basis), method=method)

    def _key(self) -> Hashable:
        return self._basis.of, self.basis

    def _math(self) -> Math:
        return self._basis.math()
