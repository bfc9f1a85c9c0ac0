"""The exceptions of permgf. Bad input raises a plain ``ValueError`` or ``TypeError``."""

from collections.abc import Iterable


class PermGFError(Exception):
    """The root of all exceptions that permgf defines.

    EXAMPLES::

        >>> from permgf import CertificateError, NotSolvedError, PermGFError
        >>> issubclass(NotSolvedError, PermGFError), issubclass(CertificateError, PermGFError)
        (True, True)
    """


class NotSolvedError(PermGFError):
    """Nothing was proved. The message says why, and what to try next.

    When the question was about a class, ``terms`` holds the numbers of its permutations of
    lengths 0, 1, 2, … as far as they are known, and ``attempts`` says line by line what the
    searches tried.

    EXAMPLES::

        >>> from permgf import NotSolvedError, PatternClass
        >>> try:
        ...     PatternClass(1324).generating_function(max_states=100)
        ... except NotSolvedError as error:
        ...     print(error.terms[:6])
        [1, 1, 2, 6, 23, 103]
    """

    attempts: tuple[str, ...] = ()

    def __init__(self, message: str, terms: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.terms = list(terms)


class BudgetExceededError(NotSolvedError):
    """The time or the number of states ran out; a larger budget may succeed.

    EXAMPLES::

        >>> from permgf import PatternClass
        >>> PatternClass(1324).count(12, max_states=10)
        Traceback (most recent call last):
        permgf.errors.BudgetExceededError: Av(1324): ...
    """


class CertificateError(PermGFError, ValueError):
    """A certificate cannot be read, or does not prove what it claims.

    EXAMPLES::

        >>> from permgf import PatternTree
        >>> PatternTree.from_json("{}")
        Traceback (most recent call last):
        permgf.errors.CertificateError: ...
    """


class InternalError(PermGFError):
    """Two computations that must agree do not. This is a bug in permgf; no result is given."""


class OutOfReach(NotSolvedError):
    """A search gives up one tree, whatever the budget; the text says why. It is not public."""

    def __init__(self, message: str, witness: object = None) -> None:
        super().__init__(message)
        #: A state for which the search would give up any tree that has it, if there is one.
        self.witness = witness


def final_reason(failure: NotSolvedError) -> str:
    """Return why an attempt has failed for good, so that another can be made.

    A budget that has run out is no such reason and ends all attempts, so it is raised again.
    """
    if isinstance(failure, BudgetExceededError):
        raise failure
    return str(failure)
