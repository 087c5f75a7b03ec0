"""The commands of `kenning belief`, and a belief base that stays loaded."""

from __future__ import annotations

import math
from datetime import timedelta
from typing import TYPE_CHECKING

from . import _native
from ._arguments import (
    Arguments,
    Define,
    Emitting,
    Limits,
    Names,
    Text,
)
from ._errors import LimitReached
from ._results import Forms, Result
from ._running import Stream, answer, stream

if TYPE_CHECKING:
    from typing_extensions import Unpack


def solve(
    text: Text,
    *,
    valid: bool = False,
    define: Define = None,
    max_grounding: int | None = None,
    **flags: Unpack[Emitting],
) -> Result:
    """Decides whether a formula about beliefs is satisfiable, or `valid`."""
    return answer("belief solve", locals(), "text")


def translate(
    text: Text,
    *,
    stage: str | None = None,
    valid: bool = False,
    define: Define = None,
    max_grounding: int | None = None,
    **flags: Unpack[Limits],
) -> Stream:
    """Translates a formula to propositional logic, with a row for each pass."""
    return stream("belief translate", locals(), "text")


def ask(
    text: Text,
    queries: Names = None,
    *,
    why: bool = False,
    define: Define = None,
    max_grounding: int | None = None,
    **flags: Unpack[Emitting],
) -> Result:
    """Answers `queries`, or else the file's own, about the machine with this base."""
    return answer("belief ask", locals(), "text", "queries")


def plan(
    text: Text,
    *,
    max_length: int | None = None,
    define: Define = None,
    max_grounding: int | None = None,
    **flags: Unpack[Emitting],
) -> Result:
    """Finds the fewest actions after which the machine believes the goal."""
    return answer("belief plan", locals(), "text")


class Base:
    """A belief base that is grounded once, and then answers queries and takes updates.

    After `learn("a")` and `revise("b")`, the query `q` has the answer of `[+ a] [* b] q`. A call
    that is refused leaves the base as it was.
    """

    def __init__(
        self,
        text: Text,
        *,
        define: Define = None,
        max_grounding: int | None = None,
        solver: str | None = None,
        memory: float | None = None,
        timeout: float | None = None,
    ) -> None:
        flags = {
            "define": define,
            "max_grounding": max_grounding,
            "solver": solver,
            "memory": memory,
        }
        arguments = Arguments.of("", flags)
        self._base = _native.Base(arguments.text("text", text), arguments, _span(timeout))

    def ask(self, query: str, *, why: bool = False, timeout: float | None = None) -> Result:
        """Says whether a query such as `[m] p` `holds`, and with `why` gives the reason."""
        return _reply(self._base.ask(query, why, _span(timeout)))

    def learn(
        self, formula: str, *, time: int | None = None, timeout: float | None = None
    ) -> Result:
        """Adds a formula for good, and gives nothing up. It may not stay `consistent`."""
        return _reply(self._base.learn(formula, time, _span(timeout)))

    def revise(self, formula: str, *, timeout: float | None = None) -> Result:
        """Adds a formula as the firmest belief. The result lists the beliefs that are `dropped`."""
        return _reply(self._base.revise(formula, _span(timeout)))

    def contract(self, formula: str, *, timeout: float | None = None) -> Result:
        """Gives beliefs up until the formula does not follow."""
        return _reply(self._base.contract(formula, _span(timeout)))

    def plan(
        self, goal: str | None = None, *, max_length: int = 16, timeout: float | None = None
    ) -> Result:
        """Finds the fewest of the file's actions that reach `goal`, or else the file's goals."""
        return _reply(self._base.plan(goal, max_length, _span(timeout)))


def _span(seconds: float | None) -> timedelta | None:
    return None if seconds is None or seconds == math.inf else timedelta(seconds=float(seconds))


def _reply(reply: tuple[Forms, bool]) -> Result:
    result = Result._of(*reply)
    if "limit" in result:
        error = LimitReached(result.limit)
        error.partial = result
        raise error
    return result
