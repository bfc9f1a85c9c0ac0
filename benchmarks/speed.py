"""Time permgf beside TileScope and Permuta, in one run. It needs the ``bench`` extra."""

import argparse
import gc
import logging
import random
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NoReturn

from classes import hard, pumped

from permgf import GeneratingFunction, NotSolvedError, PatternClass
from permgf.core.budget import Budget, quiet

ROOT = Path(__file__).resolve().parents[1]
EXAMPLE = "from permgf import PatternClass; print(PatternClass([123, 2143]).generating_function())"
PEER_PATIENCE = 20
#: How often a pair that both solve is timed.
ROUNDS = 7
CACHE = type(cache(abs))
PACKS = ["point_placements", "row_and_col_placements"]
#: Results of degree 3 and 4, and one with a polynomial of degree 7 under its square root.
DEMANDING = ["1342_2134", "1234_1243_1324", "1432_2143_2413_3142"]
COUNTS = [("12345", 1000), ("1342", 100), ("1432", 100), ("1234_1324", 100), ("1243_1432", 300)]
#: What another version is timed on. It prints the seconds that it takes for some classes.
SOLVE_ALL = """
import sys, time
from permgf import PatternClass
start = time.process_time()
for basis in sys.argv[1:]:
    PatternClass(basis).generating_function()
print(time.process_time() - start)
"""


def seconds(work: Callable[[], object]) -> float:
    """Time some work, with permgf's caches empty."""
    for name, module in list(sys.modules.items()):
        for value in vars(module).values() if name.startswith("permgf.") else ():
            if isinstance(value, CACHE):
                value.cache_clear()
    gc.collect()
    start = time.perf_counter()
    with quiet():
        work()
    return time.perf_counter() - start


def disable_requests() -> None:
    """Stop ``tilings`` from asking its web service."""
    import requests

    def refuse(*arguments: object, **options: object) -> NoReturn:
        raise requests.ConnectionError("the benchmark makes no network request")

    requests.Session.request = requests.Session.send = refuse


def tilescope(
    basis: str, pack: str = "point_placements", patience: float = PEER_PATIENCE
) -> tuple[float, bool]:
    """Return the time of TileScope's search, and whether it found a specification."""
    from comb_spec_searcher.exception import ExceededMaxtimeError
    from tilings.tilescope import TileScope, TileScopePack

    logging.disable(logging.CRITICAL)
    searcher = TileScope(basis, getattr(TileScopePack, pack)())
    gc.collect()
    start = time.perf_counter()
    try:
        searcher.auto_search(max_expansion_time=patience)
    except ExceededMaxtimeError:
        return time.perf_counter() - start, False
    return time.perf_counter() - start, True


def solution(basis: str) -> GeneratingFunction | None:
    try:
        return PatternClass(basis).generating_function()
    except NotSolvedError:
        return None


def sample(bases: list[str]) -> None:
    disable_requests()
    ours = [seconds(partial(solution, basis)) for basis in bases]
    theirs, found = zip(*map(tilescope, bases), strict=True)
    mine, peer = statistics.median(ours), statistics.median(theirs)
    solved = sum(solution(basis) is not None for basis in bases)
    print(f"{len(bases)} hard classes")
    print(f"  permgf: {solved} proved, median {mine:.3f} s, longest {max(ours):.2f} s")
    print(f"  TileScope: {sum(found)} specified within {PEER_PATIENCE} s, median {peer:.2f} s")
    print(f"  ratio of the medians: {peer / mine:.0f}")


def first_proof(basis: str) -> None:
    PatternClass(basis)._prover.first(Budget())


def race(basis: str, pack: str, patience: float) -> float:
    """Take turns with TileScope on a class that both solve; return the median of the ratios."""
    rounds = [
        (
            tilescope(basis, pack, patience)[0],
            seconds(partial(solution, basis)),
            seconds(partial(first_proof, basis)),
        )
        for _ in range(ROUNDS)
    ]
    peer, mine, searching = map(statistics.median, zip(*rounds, strict=True))
    ratio = statistics.median(peer / mine for peer, mine, _ in rounds)
    print(
        f"  {PatternClass(basis)}: {mine:.3f} s, of which {searching:.3f} s to the rules; "
        f"TileScope {peer:.2f} s by {pack}; ratio {ratio:.1f}",
        flush=True,
    )
    return ratio


def pairs(only: list[str] | None, patience: float) -> None:
    """Compare on the pairs of patterns of length 4 that no tree with one run describes."""
    disable_requests()
    ratios, proved, specified, classes = [], 0, 0, 0
    for basis in (PatternClass(basis) for basis in hard() if len(basis) == 2):
        text = "_".join(map(str, basis.basis))
        if (only and text not in only) or pumped(text):
            continue
        is_proved = solution(text) is not None
        trials = {pack: tilescope(text, pack, patience) for pack in PACKS}
        packs = sorted((pack for pack in PACKS if trials[pack][1]), key=trials.__getitem__)
        classes, proved, specified = classes + 1, proved + is_proved, specified + bool(packs)
        if is_proved and packs:
            ratios.append(race(text, packs[0], patience))
        else:
            ours, theirs = "proved" if is_proved else "not solved", packs or "nothing"
            print(f"  {basis}: {ours}, TileScope {theirs}", flush=True)
    print(f"{classes} pairs: permgf proves {proved}, TileScope specifies {specified}")
    print("  ratios where both succeed:", ", ".join(f"{r:.1f}" for r in sorted(ratios)))


def _count(basis: str, n: int) -> tuple[float, int]:
    elapsed = seconds(lambda: PatternClass(basis).enumeration(n))
    return elapsed, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024


def counting() -> None:
    from permuta import Av

    for basis, n in COUNTS:
        with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
            elapsed, megabytes = fresh.submit(_count, basis, n).result()
        print(f"{PatternClass(basis)} to length {n}: {elapsed:.2f} s, {megabytes} MB", flush=True)
    mine = statistics.median(_count("1324", 10)[0] for _ in range(5))
    peer = seconds(lambda: Av.from_string("1324").enumeration(10))
    print(f"Av(1324) to length 10: {mine:.3f} s, Permuta {peer:.1f} s, ratio {peer / mine:.0f}")
    print(f"refusing Av(1324): {seconds(partial(solution, '1324')):.2f} s")


def terms(bases: list[str]) -> None:
    results = [r for r in map(solution, [*bases, *DEMANDING]) if r is not None]
    jobs: dict[str, list[Any]] = {
        "term 100,000": [partial(r.__getitem__, 100_000) for r in results if r.degree() <= 2],
        "1,000 terms": [partial(r.__getitem__, slice(1000)) for r in results],
    }
    for title, works in jobs.items():
        times = [seconds(work) for work in works]
        median = statistics.median(times)
        print(f"{title} of {len(times)} results: median {median:.3f} s, longest {max(times):.2f} s")
    for n, basis in product((1000, 10_000), ("123", "1342_2134")):
        elapsed = seconds(partial(PatternClass(basis).random_element, n))
        print(f"a random member of length {n:,} of {PatternClass(basis)}: {elapsed:.1f} s")


def python(code: str, *arguments: str, folder: Path = ROOT) -> str:
    """Run some code in a new process, with the permgf that lies in a folder."""
    command = [sys.executable, "-c", code, *arguments]
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout


def start_up() -> None:
    example, empty = (
        statistics.median(seconds(partial(python, code)) for _ in range(9))
        for code in (EXAMPLE, "")
    )
    print(f"the README's example: {example:.2f} s, an empty process {empty:.2f} s")


def against(other: Path) -> None:
    """Take turns with another version, on the import and on classes with many patterns."""
    bases = ["_".join(map(str, PatternClass(b).basis)) for b in hard() if len(b) > 6][::8]
    jobs: dict[str, tuple[int, Callable[[Path], float]]] = {
        "import permgf": (15, lambda f: seconds(partial(python, "import permgf", folder=f))),
        f"{len(bases)} classes": (7, lambda f: float(python(SOLVE_ALL, *bases, folder=f))),
    }
    for title, (repeats, job) in jobs.items():
        rounds = [(job(ROOT), job(other)) for _ in range(repeats)]
        mine, theirs = map(min, zip(*rounds, strict=True))
        print(f"{title}: {mine:.3f} s, the other {theirs:.3f} s, ratio {mine / theirs:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("parts", nargs="*", help="some of: start counting terms sample pairs (default: all)")
    add("--sample", type=Path, help="bases, one a line (default: 40 hard classes)")
    add("--pairs", nargs="+", metavar="BASIS", help="only these pairs, written as 1243_2413")
    add("--patience", type=float, default=PEER_PATIENCE, help="TileScope's seconds for a pair")
    add("--against", type=Path, metavar="FOLDER", help="compare with the checkout there instead")
    options = parser.parse_args()
    if options.against:
        against(options.against)
        return
    drawn = (
        options.sample.read_text().split()
        if options.sample
        else random.Random(0).sample(hard(), 40)
    )
    bases = ["_".join(map(str, PatternClass(basis).basis)) for basis in drawn]
    parts = {
        "start": start_up,
        "counting": counting,
        "terms": partial(terms, bases),
        "sample": partial(sample, bases),
        "pairs": partial(pairs, options.pairs, options.patience),
    }
    for name in options.parts or parts:
        parts[name]()


if __name__ == "__main__":
    main()
