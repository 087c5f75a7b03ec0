"""The commands of `kenning sat`.

A `cnf` is DIMACS text, a `Path`, a list of clauses, an `Encoding`, or a `CNF` or `WCNF` of PySAT.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

from ._arguments import (
    Cnf,
    Emitting,
    Limits,
    Names,
    Output,
    Text,
)
from ._results import Result
from ._running import Stream, answer, stream

if TYPE_CHECKING:
    from typing_extensions import Unpack


def solve(
    cnf: Cnf,
    *,
    assume: Iterable[int | str] | int | str | None = None,
    proof: Output = None,
    relaxed: bool = False,
    **flags: Unpack[Emitting],
) -> Result:
    """Finds a `model`, or a `core` of the assumptions. `proof` is a file to write LRAT to."""
    proof = None if proof is None else Path(proof)
    return answer("sat solve", locals(), "cnf")


def check(
    cnf: Cnf,
    *,
    model: Text | Iterable[int] | Mapping[int, bool] | None = None,
    proof: Text | None = None,
    only: Names = None,
    relaxed: bool = False,
    **flags: Unpack[Limits],
) -> Result:
    """Checks another solver's model, or its proof in LRAT."""
    return answer("sat check", locals(), "cnf")


def backbone(cnf: Cnf, *, relaxed: bool = False, **flags: Unpack[Emitting]) -> Result:
    """Finds the literals that are true in every model."""
    return answer("sat backbone", locals(), "cnf")


@overload
def models(cnf: Cnf, *, count: Literal[True], **options: Any) -> Result: ...
@overload
def models(cnf: Cnf, *, count: Literal[False] = False, **options: Any) -> Stream: ...
def models(  # type: ignore[misc]
    cnf: Cnf,
    *,
    count: bool = False,
    limit: int | None = None,
    relaxed: bool = False,
    **flags: Unpack[Emitting],
) -> Result | Stream:
    """Lists the models, or with `count` counts them."""
    return (answer if count else stream)("sat models", locals(), "cnf")


def optimise(cnf: Cnf, *, relaxed: bool = False, **flags: Unpack[Emitting]) -> Result:
    """Finds a model that falsifies soft clauses of the least total weight."""
    return answer("sat optimise", locals(), "cnf")
