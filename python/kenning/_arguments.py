"""Turns the arguments of a function into those of its command.

Values are only written down here. They are read and checked by the command itself.
"""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol, TypedDict

from . import _native
from ._errors import misuse
from ._results import Encoding, Result


class HasClauses(Protocol):
    """PySAT's `CNF`."""

    clauses: list[list[int]]


class HasWeights(Protocol):
    """PySAT's `WCNF`."""

    hard: list[list[int]]
    soft: list[list[int]]
    wght: list[int]


class HasEdges(Protocol):
    """A graph of NetworkX."""

    def nodes(self) -> Iterable[Any]: ...
    def edges(self) -> Iterable[tuple[Any, Any]]: ...
    def is_directed(self) -> bool: ...


@dataclass(frozen=True)
class Goals:
    """A player of Yōkai that plans for the goals of a `.ken` text or file.

    `style` chooses among the plans that meet a goal. `name` labels a text in the results.
    """

    goals: Text
    style: str = "paper"
    name: str = "goals"


Text = str | bytes | os.PathLike[str]
Cnf = Text | Iterable[Iterable[int]] | HasClauses | HasWeights | Encoding
Graph = Text | HasEdges
Define = Mapping[str, object] | Sequence[str] | str | None
Names = str | Sequence[str] | None
Vertices = str | Sequence[object] | None
Output = str | os.PathLike[str] | None
Player = str | os.PathLike[str] | Goals | Callable[[Result], str]


class Limits(TypedDict, total=False):
    """The flags of every command. `timeout` is in seconds, and `memory` in gigabytes."""

    timeout: float | None
    memory: float | None
    force: bool


class Solving(Limits, total=False):
    """The flags of a command that uses SAT."""

    solver: str | None


class Emitting(Solving, total=False):
    """The flags of a command that can write its question to a file."""

    emit: Output
    emit_only: bool


# The parameters that are files to read, and those whose lists are written with commas.
_TEXTS = {"formula_file", "goals", "log", "proof", "record", "rules", "text", "walk"}
_JOINED = {"exhaustive", "hand", "known", "start"}
_FLAGS = set(Emitting.__annotations__)


@dataclass
class Arguments:
    """A command line, and the values in memory for which some of its words stand."""

    words: list[str]
    texts: dict[str, bytes] = field(default_factory=dict)
    graphs: dict[str, list[tuple[list[str], list[tuple[str, str]], bool]]] = field(
        default_factory=dict
    )
    players: dict[str, Callable[[Result], str]] = field(default_factory=dict)

    @classmethod
    def of(cls, command: str, parameters: Mapping[str, Any], *positional: str) -> Arguments:
        """`parameters` are a function's `locals()`, with any shared flags under `flags`."""
        flags = parameters.get("flags", {})
        for name in flags.keys() - _FLAGS:
            raise TypeError(f"`{command}` got an unexpected keyword argument {name!r}")
        arguments, last = cls(["kenning", *command.split()]), ["--"]
        for name in positional:
            last += arguments.written(name, parameters[name])
        for name, value in {**parameters, **flags}.items():
            flag, value = "--" + name.strip("_").replace("_", "-"), _builtin(value)
            if name in ("self", "flags", *positional) or value is False:
                continue
            words = [] if value is True else arguments.written(name, value)
            arguments.words += [flag] if value is True else [f"{flag}={word}" for word in words]
        # A function may keep a state, so by default it plays one game after the other.
        if arguments.players and parameters.get("jobs", 1) is None:
            arguments.words.append("--jobs=1")
        arguments.words += last
        return arguments

    def written(self, name: str, value: Any) -> list[str]:
        """The words for a parameter: one for each time that its flag is given."""
        if value is None:
            return []
        if name in ("style", "partner"):
            return [self.player(player) for player in _each(value)]
        if name == "merge":
            return [self.text(name, text) for text in _each(value)]
        if name in _TEXTS:
            return [self.text(name, value)]
        if name in ("graph", "game"):
            return [self.graph(name, value)]
        if name == "cnf":
            return [self.cnf(value)]
        if name == "cnfs":
            return [self.cnf(cnf) for cnf in _cnfs(value)]
        if name == "model":
            if isinstance(value, Mapping):
                value = [variable if is_true else -variable for variable, is_true in value.items()]
            return [self.text(name, value if _is_text(value) else f"v {_clause(value)}")]
        if name == "sweep" and isinstance(value, Mapping):
            return [f"{key}={','.join(map(_ken, values))}" for key, values in value.items()]
        if isinstance(value, Mapping):
            return [f"{key}={_ken(item)}" for key, item in value.items()]
        words = [os.fspath(it) if isinstance(it, os.PathLike) else str(it) for it in _each(value)]
        if name == "only" and not words:
            raise misuse("`only` names nothing", "leave it out to have all atoms")
        if name in ("start", "known") and not isinstance(value, str):
            words = [_quoted(word) if "," in word or '"' in word else word for word in words]
        return [",".join(words)] if name in _JOINED else words

    def text(self, name: str, value: Any, suffix: str = "") -> str:
        """The path of a file, the name of a built-in one, or a new name for a text."""
        if isinstance(value, os.PathLike):
            path = os.fsdecode(value)
            is_special = path == "-" or path.startswith("kenning:") or _native.is_family(path)
            return os.path.join(os.curdir, path) if is_special else path
        if not _is_text(value):
            raise TypeError(f"`{name}` must be a str or a Path, not {type(value).__name__}")
        if isinstance(value, str) and value.split() == [value]:
            if value.startswith("kenning:"):
                return value
            if Path(value).suffix and os.path.exists(value):
                hint = f"to read that file, pass pathlib.Path({value!r})"
                raise misuse(f"a str is the text itself, but {value!r} is a file's name", hint)
        word = _unused(f"<{name}>{suffix}", self.texts, lambda n: f"<{name} {n}>{suffix}")
        self.texts[word] = value.encode() if isinstance(value, str) else value
        return word

    def graph(self, name: str, value: Any) -> str:
        if isinstance(value, str) and _native.is_family(value):
            return value
        if _is_text(value):
            return self.text(name, value, ".yml" if name == "game" else "")
        graphs = [value] if hasattr(value, "edges") else value
        self.graphs["<graph>"] = [_edges(graph) for graph in graphs]
        return "<graph>"

    def cnf(self, value: Any) -> str:
        return self.text("cnf", value if _is_text(value) else _dimacs(value))

    def player(self, value: Any) -> str:
        if (
            isinstance(value, os.PathLike)
            or isinstance(value, str)
            and value.startswith("kenning:")
        ):
            value = Goals(value)
        if isinstance(value, Goals):
            style = "" if value.style == "paper" else f"{value.style}+"
            return f"{style}goals:{self.text(value.name, value.goals)}"
        if not callable(value):
            return str(value)
        name = next((name for name, known in self.players.items() if known is value), None)
        if name is None:
            wanted = getattr(value, "__name__", type(value).__name__)
            name = _unused(wanted, self.players, lambda n: f"{wanted} {n}")
            self.players[name] = value
        return f"python:{name}"


def _unused(name: str, used: Mapping[str, object], numbered: Callable[[int], str]) -> str:
    return numbered(len(used) + 1) if name in used else name


def _is_text(value: object) -> bool:
    return isinstance(value, str | bytes | os.PathLike)


def _each(value: Any) -> list[Any]:
    is_list = isinstance(value, Iterable) and not _is_text(value) and not callable(value)
    return list(value) if is_list else [value]


def _builtin(value: Any) -> Any:
    """Python's own value for a scalar of NumPy."""
    return value.item() if getattr(value, "shape", None) == () else value


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _ken(value: object) -> str:
    """A value in the `.ken` language. A str is an expression already."""
    value = _builtin(value)
    if value is None:
        raise TypeError("None is no value of the `.ken` language")
    if isinstance(value, bool):
        return "Top" if value else "Bot"
    if isinstance(value, tuple):
        return f"({','.join(map(_ken, value))})"
    if isinstance(value, Iterable) and not isinstance(value, str):
        return f"[{','.join(map(_ken, value))}]"
    return str(value)


def _edges(graph: Any) -> tuple[list[str], list[tuple[str, str]], bool]:
    if not hasattr(graph, "edges"):
        raise TypeError(f"expected a graph of NetworkX, not {type(graph).__name__}")
    names = [str(node) for node in graph.nodes()]
    if len(set(names)) < len(names):
        raise misuse("two vertices print alike", "relabel them, since a vertex is named by `str`")
    return names, [(str(a), str(b)) for a, b in graph.edges()], graph.is_directed()


def _cnfs(value: Any) -> list[Any]:
    """One CNF, or several."""
    if _is_text(value) or hasattr(value, "clauses"):
        return [value]
    items = list(value)

    def is_clause(item: Any) -> bool:
        is_list = isinstance(item, Iterable) and not _is_text(item) and not hasattr(item, "clauses")
        return is_list and all(hasattr(literal, "__index__") for literal in item)

    return [items] if items and all(map(is_clause, items)) else items


def _clause(literals: Iterable[int]) -> str:
    numbers = [*map(operator.index, literals), 0]
    if numbers.count(0) > 1:
        raise misuse("0 is no literal", "number the variables from 1, and end no clause with 0")
    return " ".join(map(str, numbers))


def _dimacs(cnf: Any) -> str:
    if isinstance(cnf, Encoding):
        return str(cnf)
    if getattr(cnf, "atmosts", None) or getattr(cnf, "atms", None):
        raise misuse("this formula has native cardinality constraints", "encode them as clauses")
    if hasattr(cnf, "clausify") and not hasattr(cnf, "nv"):
        # The `clauses` of a `Formula` of PySAT are only those of its top level.
        raise misuse("this formula is not a CNF", "pass its clauses, as `list(formula)`")
    if hasattr(cnf, "wght"):
        weighted = [*(("h", it) for it in cnf.hard), *zip(cnf.wght, cnf.soft, strict=True)]
        return "".join(f"{weight} {_clause(clause)}\n" for weight, clause in weighted)
    clauses = [list(clause) for clause in getattr(cnf, "clauses", cnf)]
    lines = "".join(f"{_clause(clause)}\n" for clause in clauses)
    highest = max((abs(literal) for clause in clauses for literal in clause), default=0)
    return f"p cnf {max(highest, getattr(cnf, 'nv', 0))} {len(clauses)}\n{lines}"
