"""The commands of `kenning graph`. In a notebook, their results draw the graph."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from ._arguments import (
    Graph,
    HasEdges,
    Limits,
)
from ._errors import InputError, LimitReached
from ._results import Result
from ._running import Stream, answer, stream

if TYPE_CHECKING:
    from typing_extensions import Unpack


def info(graph: Graph | Iterable[HasEdges], **flags: Unpack[Limits]) -> Stream:
    """Counts the vertices and the edges of each graph."""
    rows = stream("graph info", locals(), "graph")
    rows._html = partial(_picture, graph)
    return rows


def show(graph: Graph, *, format: str | None = None, **flags: Unpack[Limits]) -> Result:
    """Writes a graph as a `text`: an edge list, graph6, DOT or SVG."""
    result = answer("graph show", locals(), "graph")
    result._html = partial(_picture, graph)
    return result


def _picture(graph: Any) -> str | None:
    """`None` if the graph is too large to draw."""
    with suppress(InputError, LimitReached):
        return str(show(graph, format="svg"))
    return None
