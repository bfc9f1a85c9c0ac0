"""Solve every symmetry class of subsets of S4 that has no finite sites tree, or random bases.

Each answer is checked against a listing of the class, and against a count by merged states, which
uses no family, rule or equation. So are the counts of a class that has proved rules only. The
checks are timed apart from the solving.
"""

import argparse
import resource
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import median
from typing import NamedTuple

from classes import (
    Basis,
    has_finite_slots_tree,
    random_bases,
    symmetry_classes,
    without_finite_sites_tree,
)
from tqdm import tqdm

from permgf import BudgetExceededError, NotSolvedError, PatternClass
from permgf.core.budget import DEFAULT_TIMEOUT, Budget, quiet
from permgf.core.tasks import finish
from permgf.objects.permutations.direct import direct_counts

MERGED_LENGTH = 12
MOST_LISTED = 10_000
RANDOM_LENGTHS = [(3, 5), (4, 4, 5), (4, 5, 5), (5, 5, 5)]


class Outcome(NamedTuple):
    verdict: str
    method: str
    proof: str | None
    terms: list[int]
    seconds: float
    megabytes: int


def peak_megabytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


def solve(basis: Basis, timeout: float) -> Outcome:
    start = time.perf_counter()
    pattern_class, proof, terms = PatternClass(basis), None, []
    with quiet():
        try:
            result = pattern_class.generating_function(include_empty=True, timeout=timeout)
            verdict, proof, terms = f"degree {result.degree()}", result.proved_by, result[:14]
        except NotSolvedError as error:
            verdict = "out of budget" if isinstance(error, BudgetExceededError) else "refused"
        seconds = time.perf_counter() - start
        if not proof and (found := pattern_class._prover.proofs.found):
            verdict, terms = f"rules only, {verdict}", [1, *found[0].counts(14, Budget())[1:]]
    method = type(pattern_class._prover.solved[0]).__name__ if proof else verdict
    return Outcome(verdict, method, proof, terms, seconds, peak_megabytes())


def is_right(basis: Basis, terms: list[int]) -> bool:
    merged = finish(PatternClass(basis)._basis.counts(MERGED_LENGTH, Budget()))
    listed = direct_counts(basis, Budget(), MOST_LISTED)
    return all(terms[: len(counts)] == counts for counts in (merged, listed))


def timing(title: str, outcomes: list[Outcome]) -> None:
    if times := [outcome.seconds for outcome in outcomes]:
        print(f"  {title} ({len(times)}): median {median(times):.3f} s, longest {max(times):.2f} s")


def survey(title: str, bases: list[Basis], options: argparse.Namespace) -> int:
    """Report on some classes, and return the number of wrong answers."""
    with ProcessPoolExecutor(options.processes) as pool:
        start = time.perf_counter()
        work = pool.map(partial(solve, timeout=options.timeout), bases)
        outcomes = dict(zip(bases, tqdm(work, total=len(bases), disable=None), strict=True))
        seconds = time.perf_counter() - start
        counted = {basis: outcome.terms for basis, outcome in outcomes.items() if outcome.terms}
        verdicts = pool.map(is_right, counted, counted.values())
        checks = tqdm(verdicts, total=len(counted), disable=None)
        wrong = [basis for basis, right in zip(counted, checks, strict=True) if not right]
    solved = {basis: outcome for basis, outcome in outcomes.items() if outcome.proof}
    peaks = [outcome.megabytes for outcome in outcomes.values()]
    print(f"\n{title}: {len(bases)} classes, {len(solved)} proved, {len(wrong)} wrong")
    for field in ("verdict", "proof"):
        tally = Counter(filter(None, (getattr(outcome, field) for outcome in outcomes.values())))
        print("  " + "; ".join(f"{key}: {number}" for key, number in sorted(tally.items())))
    print(f"  {seconds:.0f} s on {options.processes} processes")
    for method in sorted({outcome.method for outcome in outcomes.values()}):
        timing(method, [outcome for outcome in outcomes.values() if outcome.method == method])
    print(
        f"  peak memory of a process: {max(peaks[: len(peaks) // 2])} MB halfway, {max(peaks)} MB"
    )
    for basis, outcome in outcomes.items():
        if basis in wrong or (options.unsolved and basis not in solved):
            print(f"  {'WRONG' if basis in wrong else outcome.verdict}: {PatternClass(basis)}")
    return len(wrong)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--processes", type=int, default=2)
    add("--timeout", type=float, default=DEFAULT_TIMEOUT, help="seconds for each class")
    add("--every", type=int, default=1, metavar="N", help="take every N-th class")
    add("--unsolved", action="store_true", help="list the classes that are left")
    add("--hard", action="store_true", help="leave out the classes with a finite slots tree")
    add("--random", type=int, metavar="N", help="take N seeded bases of each kind with length 5")
    add("--lengths", type=int, nargs="+", metavar="N", help="the only kind of random basis")
    options = parser.parse_args()
    if options.random:
        groups = {
            f"Random patterns of lengths {lengths}": random_bases(lengths, options.random)
            for lengths in ([tuple(options.lengths)] if options.lengths else RANDOM_LENGTHS)
        }
    else:
        bases, total = without_finite_sites_tree(), symmetry_classes()
        print(f"{total} symmetry classes, of which {total - len(bases)} have a finite sites tree")
        groups = {"No finite tree": [b for b in bases if not has_finite_slots_tree(b)]}
        if not options.hard:
            groups["A finite slots tree only"] = [b for b in bases if has_finite_slots_tree(b)]
    wrong = sum(survey(title, bases[:: options.every], options) for title, bases in groups.items())
    raise SystemExit(1 if wrong else 0)


if __name__ == "__main__":
    main()
