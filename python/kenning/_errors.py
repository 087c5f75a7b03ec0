"""The exceptions and the warning that kenning raises."""

from __future__ import annotations

import os
import sys
import warnings
from typing import Any, NoReturn


class InputError(ValueError):
    """The input or an option is invalid. Lines and columns are counted from 1."""

    def __init__(
        self,
        text: str,
        message: str | None = None,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        hint: str | None = None,
    ) -> None:
        super().__init__(text.removeprefix("error: "))
        self.message = message or text
        self.file, self.line, self.column, self.hint = file, line, column, hint


def misuse(message: str, hint: str) -> InputError:
    return InputError(f"{message}; {hint}", message, hint=hint)


class LimitReached(Exception):
    """A limit on time, memory or size left the answer unknown.

    `partial` is the incomplete answer or, for a stream, its totals so far. It is `None` if
    nothing was found. `rows` holds the rows that a stream had found, up to the last 100,000.
    """

    def __init__(self, limit: str) -> None:
        super().__init__(limit)
        self.partial: Any = None
        self.rows: list[Any] = []


class Unknown:
    """The type of `UNKNOWN`, which stands for a value that was left open."""

    def __bool__(self) -> NoReturn:
        raise LimitReached("this value is unknown, so it is neither true nor false")

    def __repr__(self) -> str:
        return "kenning.UNKNOWN"

    def __reduce__(self) -> str:
        return "UNKNOWN"


UNKNOWN = Unknown()


class InputWarning(UserWarning):
    """Something in the input is odd, but does not change the meaning of the answer."""


def warn(message: str) -> None:
    """Attributes the warning to the caller of the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
