"""Counts the models of a DIMACS file with Ganak, projected onto its `c p show` variables."""

import sys
from pathlib import Path

from pyganak import Counter

counter = Counter()
shown: list[int] = []
for line in Path(sys.argv[1]).read_text(encoding="utf-8").splitlines():
    words = line.split()
    if line.startswith("p"):
        counter.new_vars(int(words[2]))
    elif line.startswith("c p show"):
        shown += map(int, words[3:-1])
    elif not line.startswith("c"):
        counter.add_clause(list(map(int, words[:-1])))
if shown:
    counter.set_sampling_set(shown)
print(counter.count())
