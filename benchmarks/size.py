"""Count the lines of code of each folder of permgf, and of the modules that a proof trusts.

A line of code is one that is not blank, a comment, a docstring or an import.
"""

import ast
from collections.abc import Iterable
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1] / "permgf"
#: For each link of a proof, the modules that it rests on and the tests that guard them.
TRUSTED = {
    "states of permutations": (
        "objects/interface objects/griddings objects/spaces objects/permutations/states/[cgsw]*",
        "objects/permutations/states methods/runs",
    ),
    "states of sequences": (
        "objects/sequences/growth objects/sequences/states",
        "objects/sequences api/test_sequences.py",
    ),
    "finite trees and pumps": (
        "methods/finite/check methods/pumps/check methods/pumps/families methods/pumps/weights",
        "methods/pumps api/test_refined.py certificates",
    ),
    "runs": ("methods/runs/check methods/runs/families", "methods/runs"),
    "recursive trees": (
        "methods/recursive/check methods/recursive/frames methods/recursive/words",
        "methods/recursive",
    ),
    "substitution": (
        "methods/substitution/check methods/substitution/inflations methods/substitution/weights "
        "objects/permutations/simples",
        "methods/substitution",
    ),
    "Gessel and Wilf": (
        "methods/monotone/check methods/wilf/check objects/permutations/wilf",
        "methods/test_monotone.py objects/permutations/test_wilf.py",
    ),
    "reductions of other questions": (
        "api/questions/reductions methods/substitution/tallies objects/permutations/alternating "
        "objects/permutations/shading objects/permutations/unions",
        "api/questions objects/permutations/test_shading.py",
    ),
    "rules and their counts": (
        "rules/one_index/system rules/one_index/terms rules/one_index/levels "
        "rules/one_index/weighted rules/lattice/spans rules/lattice/rays rules/lattice/grid "
        "rules/lattice/simplex rules/lattice/counts",
        "rules",
    ),
    "merged labels and certificates": (
        "rules/merging/check methods/trees/isomorphism methods/trees/matching methods/envelope "
        "methods/*/certificate",
        "rules/test_merging.py certificates methods",
    ),
    "the kernel method": (
        "solvers/kernel/elimination solvers/kernel/f* solvers/kernel/method solvers/kernel/r* "
        "solvers/kernel/s*",
        "solvers",
    ),
    "closed forms": (
        "solvers/closed_forms/check solvers/closed_forms/elimination "
        "solvers/closed_forms/sequences solvers/closed_forms/summing",
        "solvers/test_closed_forms.py solvers/test_elimination.py",
    ),
    "grammars": (
        "solvers/grammar/model solvers/grammar/elimination solvers/grammar/nested "
        "solvers/grammar/truncated",
        "solvers/grammar/test_grammars.py methods/substitution",
    ),
    "calls with indices": (
        "solvers/calls/check solvers/calls/functions solvers/calls/model solvers/calls/tables",
        "methods/recursive solvers/calls",
    ),
    "algebraic series": (
        "series/algebraic series/branch series/counted series/function_field series/linear "
        "series/tower series/variables",
        "series solvers",
    ),
}


def modules(patterns: str) -> list[Path]:
    """List the files that some patterns name. One that names none is an error."""
    found = {pattern: sorted(PACKAGE.glob(f"{pattern}.py")) for pattern in patterns.split()}
    if missing := [pattern for pattern, paths in found.items() if not paths]:
        raise FileNotFoundError(f"no module matches {', '.join(missing)}")
    return [path for paths in found.values() for path in paths]


def lines(paths: Iterable[Path]) -> int:
    total = 0
    for path in paths:
        text, left_out = path.read_text(encoding="utf-8"), set()
        for node in ast.walk(ast.parse(text)):
            is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
            if is_docstring or isinstance(node, ast.Import | ast.ImportFrom):
                left_out.update(range(node.lineno, node.end_lineno + 1))
        rows = (row.strip() for n, row in enumerate(text.split("\n"), 1) if n not in left_out)
        total += sum(bool(row) and not row.startswith("#") for row in rows)
    return total


def main() -> None:
    for folder in sorted(path.parent for path in PACKAGE.glob("*/__init__.py")):
        print(f"{lines(folder.rglob('*.py')):6}  {folder.name}/")
    print(f"{lines(PACKAGE.rglob('*.py')):6}  in all\n")
    trusted = {link: modules(patterns) for link, (patterns, _) in TRUSTED.items()}
    for link, paths in trusted.items():
        print(f"{lines(paths):6}  {link}")
    print(f"{lines({path for paths in trusted.values() for path in paths}):6}  trusted in all")


if __name__ == "__main__":
    main()
