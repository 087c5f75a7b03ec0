"""Decides a DIMACS file with the Kissat of PySAT, and prints the verdict."""

import sys
from pathlib import Path

from pysat.solvers import Kissat404

solver = Kissat404()
for line in Path(sys.argv[1]).read_text(encoding="utf-8").splitlines():
    if not line.startswith(("c", "p")):
        solver.add_clause(list(map(int, line.split()[:-1])))
print("s SATISFIABLE" if solver.solve() else "s UNSATISFIABLE")
