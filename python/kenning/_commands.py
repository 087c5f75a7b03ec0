"""The commands that belong to no subject."""

from __future__ import annotations

from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, overload

from ._arguments import (
    Define,
    Emitting,
    Limits,
    Names,
    Text,
)
from ._results import Result
from ._running import Stream, answer, stream

if TYPE_CHECKING:
    from typing_extensions import Unpack


@overload
def solve(text: Text, *, all: Literal[True], **options: Any) -> Stream: ...
@overload
def solve(text: Text, *, all: Literal[False] = False, **options: Any) -> Result: ...
def solve(  # type: ignore[misc]
    text: Text,
    *,
    count: bool = False,
    all: bool = False,
    valid: bool = False,
    why: bool = False,
    only: Names = None,
    limit: int | None = None,
    define: Define = None,
    max_grounding: int | None = None,
    **flags: Unpack[Emitting],
) -> Result | Stream:
    """Solves a `.ken` file, and optimises its preferences. Or counts its models, or lists `all`."""
    return (stream if all else answer)("solve", locals(), "text")


def generate(
    family: str,
    folder: str | PathLike[str],
    *,
    size: int,
    seed: int | None = None,
    count: int | None = None,
    jobs: int | None = None,
    **flags: Unpack[Limits],
) -> Stream:
    """Writes seeded CNFs from the games into a folder, and returns a row for each."""
    rows = stream("generate", locals(), "family", "folder")
    # The files must exist even if nobody reads the rows.
    _ = rows.summary
    return rows


def examples(name: str | None = None, **flags: Unpack[Limits]) -> Result:
    """Lists the built-in files, or gives the `text` of one. Any call takes it as "kenning:NAME"."""
    return answer("examples", locals(), "name")
