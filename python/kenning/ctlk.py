"""The command of `kenning ctlk`, the model checker for knowledge and time."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._arguments import (
    Emitting,
    Names,
    Text,
)
from ._results import Result
from ._running import answer

if TYPE_CHECKING:
    from typing_extensions import Unpack


def check(
    text: Text,
    *,
    recall: str | None = None,
    formula: Names = None,
    trace: bool = False,
    engine: str | None = None,
    bound: int | None = None,
    **flags: Unpack[Emitting],
) -> Result:
    """Decides the formulas of a model in ISPL, or those of `formula`."""
    return answer("ctlk check", locals(), "text")
