"""Runs a command, and delivers its answer or its stream of rows."""

from __future__ import annotations

import itertools
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from . import _native
from ._arguments import Arguments
from ._errors import InputError, LimitReached
from ._results import Encoding, Forms, Result

_KEPT_ROWS = 100_000


class Stream(Iterator[Result]):
    """The rows of a command, which are computed a little ahead of their reader.

    `pandas.DataFrame` takes it directly. If there is just one row, the stream has its attributes
    too. A limit or bad input is raised after the last row.
    """

    def __init__(self, arguments: Arguments) -> None:
        self._command: _native.Command | None = _native.Command(arguments)
        self._players, self._lock = arguments.players, threading.RLock()
        self._ahead: deque[Result] = deque()
        self._found: deque[Result] = deque(maxlen=_KEPT_ROWS)
        self._summary: Result | None = None
        self._failure: Exception | None = None
        self._export: Encoding | None = None
        self._html: Callable[[], str | None] | None = None
        # A call with one answer must fail at once, as any other function does.
        if not (self._advance() and self._advance()):
            self._raise_failure()

    def _choose(self, name: str, turn: Forms) -> str:
        try:
            action = self._players[name](Result._of(turn))
        except StopIteration as error:
            # Passed on as it is, this would look like the end of the stream.
            raise RuntimeError(f"{name} raised StopIteration") from error
        if not isinstance(action, str):
            raise TypeError(f"{name} must return one of `turn.legal`, not {action!r}")
        return action

    def _advance(self) -> bool:
        """Waits for one more row, and returns whether there was one."""
        while self._command:
            # After an exception, such as Ctrl-C, the stream has failed for good.
            command, self._command = self._command, None
            earlier, self._failure = self._failure, LimitReached("the run was interrupted")
            event = command.next(self._choose)
            self._failure = earlier
            if event is None:
                break
            self._command, (kind, forms, error) = command, event
            if forms and kind == "export":
                self._export = Encoding._of(forms)
                continue
            result = Result._of(forms, error is not None) if forms else None
            # The first bad input is what is raised, or else the last limit.
            if error and not isinstance(self._failure, InputError):
                self._failure = error
                if isinstance(error, LimitReached):
                    error.partial = result
            if kind == "summary":
                self._summary = result
            elif result is not None:
                self._ahead.append(result)
                self._found.append(result)
                return True
        return False

    def _raise_failure(self) -> None:
        if isinstance(self._failure, LimitReached):
            self._failure.rows = list(self._found)
            if self._summary is not None:
                self._failure.partial = self._summary
        if self._failure:
            raise self._failure

    def __next__(self) -> Result:
        with self._lock:
            if self._ahead or self._advance():
                return self._ahead.popleft()
            self._raise_failure()
        raise StopIteration

    @property
    def summary(self) -> Result | None:
        """The totals, if the command has any. This waits for the end, and loses no row."""
        with self._lock:
            while self._advance():
                pass
            self._raise_failure()
        return self._summary

    def _only(self) -> Result | None:
        return self._found[0] if len(self._found) == 1 and not self._command else None

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if (only := self._only()) is None:
            hint = "iterate over it for its rows" if self._found else "it has no rows"
            raise AttributeError(f"this stream has no {name!r}; {hint}")
        return getattr(only, name)

    def __bool__(self) -> bool:
        if (only := self._only()) is None:
            raise TypeError("a stream is neither true nor false; test its rows, or its `summary`")
        return bool(only)

    def __str__(self) -> str:
        return repr(self) if (only := self._only()) is None else str(only)

    def __repr__(self) -> str:
        shown = "".join(f"\n{row}" for row in itertools.islice(self._ahead, 2))
        return f"<a stream of rows, of which the next are:{shown}>" if shown else "<a stream>"

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str | None:
        return self._html() if self._html and self._only() is not None else None


class Comparison(Stream):
    """A finished experiment. Unlike other streams, it can be read again and again."""

    def __init__(self, arguments: Arguments) -> None:
        super().__init__(arguments)
        self._whole, self._rows = self.summary, list(self._ahead)

    def __iter__(self) -> Iterator[Result]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: int) -> Result:
        return self._rows[index]

    def __str__(self) -> str:
        return str(self._whole)

    def _repr_html_(self) -> str | None:
        return None if self._whole is None else self._whole._repr_html_()


def stream(command: str, parameters: Mapping[str, Any], *positional: str) -> Stream:
    """Runs a command that has rows. See `Arguments.of`."""
    return Stream(Arguments.of(command, parameters, *positional))


def answer(command: str, parameters: Mapping[str, Any], *positional: str) -> Result:
    """Runs a command that has one answer, or none after `emit_only`."""
    rows = stream(command, parameters, *positional)
    return next(rows, Result({}) if rows._export is None else rows._export)


def encode(
    command: Callable[..., object], *inputs: Any, qbf: bool = False, **options: Any
) -> Encoding:
    """The question that `command(*inputs, **options)` would put to a solver, as with `--emit-only`.

    With `qbf`, it is the quantified formula that a file called `.qdimacs` would get.
    """
    path = "<encoding>.qdimacs" if qbf else "<encoding>.cnf"
    result = command(*inputs, **options, emit=path, emit_only=True)
    encoding = result._export if isinstance(result, Stream) else result
    assert isinstance(encoding, Encoding)
    return encoding
