"""What the searches share that explore several trees of one class, its *rivals*, in turns.

Nothing here is trusted.
"""

from collections.abc import Iterable
from typing import Protocol, TypeVar

from permgf.errors import OutOfReach
from permgf.objects.interface import Growth


class Rival(Protocol):
    """A walk through one tree."""

    @property
    def growth(self) -> Growth: ...


R = TypeVar("R", bound=Rival)


def fallen(rivals: Iterable[R], failed: R, failure: OutOfReach) -> list[R]:
    """Return the walks that a failure in one of them ends, and free their memory."""
    lost = [rival for rival in rivals if rival.growth.falls_with(failed.growth, failure)]
    for rival in lost:
        rival.growth.retire()
    return lost
