"""The commands of `kenning eleusis`. The `text` is a layout of cards."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._arguments import (
    Emitting,
    Limits,
    Text,
)
from ._results import Result
from ._running import answer

if TYPE_CHECKING:
    from typing_extensions import Unpack


def guess(
    text: Text,
    *,
    tests: int | None = None,
    top: int | None = None,
    rules: Text | None = None,
    **flags: Unpack[Emitting],
) -> Result:
    """Induces the dealer's rule, and names the most telling play."""
    return answer("eleusis guess", locals(), "text")


def judge(text: Text, *, rule: str, **flags: Unpack[Limits]) -> Result:
    """Checks one rule against a layout, and lists the cards that it accepts next."""
    return answer("eleusis judge", locals(), "text")
