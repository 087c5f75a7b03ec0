"""The answers of commands, made from their JSON."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from ._errors import UNKNOWN, LimitReached, Unknown

Forms = tuple[str, str, str | None]
R = TypeVar("R", bound="Result")

# JSON has these as strings, since its numbers are not exact. The counts are at the top level.
_COUNTS = {"cost", "count", "deals", "grouped_deals", "lower_bound", "states"}
_FRACTIONS = {"capture_time_exact", "probability_exact", "value_exact", "within_exact"}
# The keys that answer a command's question by yes or no. The first that a result has is its truth.
_ANSWERS = ("agree", "holds", "valid", "winnable", "solvable", "found", "fits")
_VERDICTS = {"sat": True, "valid": True, "optimal": True, "unsat": False, "invalid": False}
# For these keys, null means that the question was left open.
_QUESTIONS = {*_ANSWERS, "checked", "consistent", "deadlock", "equivalent", "knows", "never"}


class Result(Mapping[str, Any]):
    """An answer. The keys of the command's JSON are its attributes, and also its keys as a mapping.

    It prints as the command's text. If it answers a question by yes or no, as with `verdict` or
    `holds`, then that is its truth value. Otherwise testing it raises `TypeError`, and testing an
    incomplete answer raises `LimitReached`.
    """

    def __init__(self, fields: dict[str, Any], text: str = "", html: str | None = None) -> None:
        self._fields, self._text = fields, text
        self._html: str | Callable[[], str | None] | None = html

    @classmethod
    def _of(cls: type[R], forms: Forms, is_incomplete: bool = False) -> R:
        loaded = json.loads(forms[0], object_hook=partial(_nested, is_incomplete))
        fields = loaded._fields if isinstance(loaded, Result) else {"rows": loaded}
        for key in _COUNTS.intersection(fields):
            if isinstance(fields[key], str):
                fields[key] = _integer(fields[key])
        return cls(fields, *forms[1:])

    def to_dict(self) -> dict[str, Any]:
        """The answer as plain dictionaries and lists."""
        return {key: _plain(value) for key, value in self._fields.items()}

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._fields:
            keys = "" if name.startswith("_") else f"; it has {', '.join(self._fields)}"
            raise AttributeError(f"this result has no {name!r}{keys}")
        return self._fields[name]

    def __getitem__(self, key: str) -> Any:
        return self._fields[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __dir__(self) -> list[str]:
        return [*self._fields, "to_dict"]

    def __bool__(self) -> bool:
        if isinstance(self.get("limit"), str):
            raise LimitReached(self["limit"])
        for answer in (_VERDICTS.get(self.get("verdict", "")), *map(self.get, _ANSWERS)):
            if isinstance(answer, bool | Unknown):
                return bool(answer)
        if self._text:
            raise TypeError(f"this result is no yes or no; test one of {', '.join(self._fields)}")
        # A part of an answer may be tested for being there, as in `if result.clash`.
        return bool(self._fields)

    def __str__(self) -> str:
        return self._text or repr(self)

    def __repr__(self) -> str:
        # `repr` alone refuses an integer of more than 4,300 digits.
        shown = (
            f"{key!r}: {Decimal(value) if type(value) is int else repr(value)}"
            for key, value in self._fields.items()
        )
        return f"{type(self).__name__}({{{', '.join(shown)}}})"

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str | None:
        return self._html() if callable(self._html) else self._html


class Encoding(Result):
    """A question as clauses. It prints as its DIMACS, WCNF or QDIMACS file.

    `clauses` are lists of literals over 1 to `variables`, and `names` maps variables to names.
    `meaning` is what holds exactly if there is a model. `shown` lists the variables onto which
    models are projected, `weights` has each clause's weight, with `None` for a hard one, and
    `universal` lists the universal variables of a QBF, whose variable 1 is the outermost. Each of
    these three is `None` if it does not apply.
    """

    def __init__(self, fields: dict[str, Any], text: str = "", html: str | None = None) -> None:
        super().__init__({**fields, "names": dict(fields["names"])}, text, html)

    def __repr__(self) -> str:
        return f"<Encoding: {self.variables} variables, {len(self.clauses)} clauses>"

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(repr(self))


def _integer(digits: str) -> int:
    """`int` alone refuses more than 4,300 digits."""
    return int(Decimal(digits))


def _fraction(value: Any) -> Any:
    if isinstance(value, list):
        return [_fraction(item) for item in value]
    if isinstance(value, Result):
        return Result({key: _fraction(item) for key, item in value.items()})
    if isinstance(value, str) and value.replace("/", "", 1).isdecimal():
        return Fraction(*map(_integer, value.split("/")))
    return value


def _nested(is_incomplete: bool, fields: dict[str, Any]) -> Result:
    for key in list(fields) if is_incomplete else _QUESTIONS.intersection(fields):
        if fields[key] is None:
            fields[key] = UNKNOWN
    for key in _FRACTIONS.intersection(fields):
        fields[key] = _fraction(fields[key])
    return Result(fields)


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return value.to_dict() if isinstance(value, Result) else value
