"""Each command is a function, which gives the answer of the command line."""

import doctest
import inspect
import json
import re
import subprocess
import sys
import urllib.request
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd
import pytest
from pysat.formula import CNF, WCNF
from pysat.solvers import Minisat22

import kenning
from kenning._arguments import Emitting, Limits, Solving

PROGRAM = str(Path(sys.executable).with_name("kenning"))
RECORD = "kenning:paper-4-3.yokai"
ROOT = Path(__file__).parents[2]

# These read from a terminal, or only change how an answer is printed.
NO_FUNCTION = {"yokai play", "serve", "completions"}
NO_KEYWORD = {"json", "csv", "stats", "live", "help"}


def printed(*words: str) -> str:
    return subprocess.run([PROGRAM, *words], capture_output=True, text=True).stdout


def commands(*words: str) -> list[tuple[str, ...]]:
    listing = printed(*words, "--help").partition("\nCommands:\n")[2].partition("\n\n")[0]
    names = [name for name in re.findall(r"^  (\w+)", listing, re.M) if name != "help"]
    return [command for name in names for command in commands(*words, name)] or [words]


def function(words: tuple[str, ...]) -> Callable[..., Any]:
    return getattr(getattr(kenning, words[0]) if words[1:] else kenning, words[-1])


def test_every_flag_of_every_command_is_a_keyword() -> None:
    every = [words for words in commands() if " ".join(words) not in NO_FUNCTION]
    assert len(every) > 35
    shared = {f"Unpack[{it.__name__}]": it.__annotations__ for it in (Limits, Solving, Emitting)}
    for words in every:
        parameters = inspect.signature(function(words)).parameters
        keywords = {*parameters, *shared[parameters["flags"].annotation]}
        flags = re.findall(r"^ {2,6}(?:-\w, )?--([\w-]+)", printed(*words, "--help"), re.M)
        wanted = {flag.replace("-", "_") for flag in flags} - NO_KEYWORD
        offered = {name.strip("_") for name in keywords}
        named = {name.strip("_") for name, it in parameters.items() if it.kind == it.KEYWORD_ONLY}
        assert wanted <= offered and named <= {*wanted, "formula_file"}, words
        assert function(words).__doc__, words


@pytest.mark.parametrize(
    ("command", "inputs", "options"),
    [
        ("yokai plan", [RECORD], {"style": "paper", "why": True}),
        ("yokai plan", [RECORD], {"goals": "kenning:own-goals.ken"}),
        ("yokai beliefs", [RECORD], {"as_": "m"}),
        ("yokai state", [RECORD], {"after": 1}),
        ("yokai selfplay", [], {"games": 2, "size": 3, "style": "paper"}),
        ("yokai compare", [], {"games": 2, "size": 2, "style": "paper"}),
        ("yokai score", ["kenning:won-12.yokai"], {}),
        ("yokai distance", ["kenning:five-moves.yokai"], {"max_moves": 2}),
        ("yokai deal", [], {"seed": 7, "players": 3}),
        ("belief solve", ["kenning:learning.ken"], {"valid": True}),
        ("belief translate", ["kenning:learning.ken"], {}),
        ("belief ask", ["kenning:cards.ken"], {"why": True}),
        ("belief plan", ["kenning:advisor.ken"], {}),
        ("seek check", ["kenning:corridor.yml"], {}),
        ("seek solve", ["path:5"], {"start": "0,2", "goal": "see"}),
        ("seek reduce", ["kenning:paper-f.cnf"], {}),
        ("cops number", ["petersen"], {}),
        ("cops solve", ["path:5"], {"robber": "drunk", "exact": True}),
        ("cops sweep", ["petersen"], {"cops": 4, "rounds": 5}),
        ("myst notes", ["kenning:table.clue"], {"why": "Rope"}),
        ("myst knows", ["kenning:table.clue"], {}),
        ("myst advise", ["kenning:table.clue"], {"with_": "Lounge"}),
        ("myst ssa", ["kenning:five-cycle.clue"], {"player": "Bob"}),
        ("myst value", [], {"hidden": 3, "hand": 3}),
        ("ctlk check", ["kenning:peek.ispl"], {"trace": True}),
        ("eleusis guess", ["kenning:layout.txt"], {}),
        ("eleusis judge", ["kenning:layout.txt"], {"rule": "card.color = last.color"}),
        ("graph info", ["grid:5x5"], {}),
        ("graph show", ["petersen"], {"format": "dot"}),
        ("solve", ["kenning:queens.ken"], {"count": True}),
        ("sat solve", ["kenning:hands.cnf"], {}),
        ("sat backbone", ["kenning:hands.cnf"], {}),
        ("sat models", ["kenning:hands.cnf"], {}),
        ("sat optimise", ["kenning:cover.wcnf"], {}),
        ("examples", [], {}),
    ],
)
def test_a_function_agrees_with_its_command(
    command: str, inputs: list[str], options: dict[str, Any]
) -> None:
    flags = [
        f"--{name.strip('_').replace('_', '-')}" + ("" if value is True else f"={value}")
        for name, value in options.items()
    ]
    lines = map(json.loads, printed(*command.split(), *inputs, *flags, "--json").splitlines())
    result = function(tuple(command.split()))(*inputs, **options)
    rows = list(result) if isinstance(result, kenning.Stream) else [result]
    expected = [line for line in lines if list(line) != ["summary"]]
    assert rows and len(rows) == len(expected)
    for row, line in zip(rows, expected, strict=True):
        assert same(row.to_dict(), line)


def same(ours: Any, theirs: Any) -> bool:
    """JSON has counts and fractions as strings."""
    if isinstance(theirs, dict):
        keys = set(theirs) - {"seconds"}
        return list(ours) == list(theirs) and all(same(ours[key], theirs[key]) for key in keys)
    if isinstance(theirs, list):
        return len(ours) == len(theirs) and all(map(same, ours, theirs))
    return bool(ours == theirs or isinstance(theirs, str) and ours == Fraction(theirs))


def test_results_have_the_types_of_python() -> None:
    assert (
        kenning.solve("bigor $i in [1..20000]: p($i) or not p($i) end", count=True).count
        == 2**20000
    )
    beliefs = kenning.yokai.beliefs(RECORD)
    assert beliefs.deals == 115500 and sum(beliefs.cards[0].probability_exact.values()) == 1
    assert isinstance(kenning.clue.notes("kenning:table.clue").best.probability_exact, Fraction)
    drunk = kenning.cops.solve("path:5", robber="drunk", exact=True)
    assert isinstance(drunk.capture_time_exact, Fraction)
    assert kenning.sat.optimise("kenning:cover.wcnf").cost == 5
    assert kenning.solve("a") and not kenning.solve("a and not a")
    assert str(kenning.solve("a")) == "satisfiable\na"
    assert kenning.cops.number("cycle:4").cop_number == 2


def test_a_str_is_text_and_a_path_is_a_file(tmp_path: Path, monkeypatch: Any) -> None:
    monkeypatch.chdir(tmp_path)
    Path("rules.ken").write_text("a")
    Path("petersen").write_text("x y")
    Path("main.ken").write_text('#include "rules.ken" b')
    assert kenning.solve(Path("main.ken")).model == ["a", "b"]
    assert kenning.solve("petersen").model == ["petersen"]
    assert [kenning.graph.info(it).vertices for it in ("petersen", Path("petersen"))] == [10, 2]
    with pytest.raises(kenning.InputError, match="pathlib.Path"):
        kenning.solve("main.ken")
    values = {"n": 2, "Pairs": [(1, "x")], "flag": True}
    text = "p($n) and $flag and bigand ($a,$b) in $Pairs: q($a,$b) end"
    assert kenning.solve(text, define=values).model == ["p(2)", "q(1,x)"]


def test_graphs_of_networkx() -> None:
    assert kenning.cops.number(nx.petersen_graph()).cop_number == 3
    numbers = kenning.cops.number([nx.path_graph(3), nx.cycle_graph(5), nx.empty_graph(3)])
    assert pd.DataFrame(numbers).cop_number.tolist() == [1, 2, 3]
    odd = nx.Graph([('a "b"\\', (0, 1)), ((0, 1), "<c>")])
    assert kenning.cops.solve(odd).opening == ["(0, 1)"]
    assert kenning.graph.info(nx.DiGraph([(1, 2)])).directed
    assert kenning.seek.check(nx.path_graph(3), "<S> I", start=[0, 1]).holds
    with pytest.raises(kenning.InputError, match="print alike"):
        kenning.graph.info(nx.Graph([(1, "1")]))


def test_cnfs_as_lists_and_from_pysat(tmp_path: Path) -> None:
    assert kenning.sat.solve([[1, 2], [-1]]).model == [-1, 2]
    assert kenning.sat.solve([[1, 2]], assume=[-1, -2]).core == [-1, -2]
    assert kenning.sat.solve([[]]).verdict == "unsat" and kenning.sat.solve([]).verdict == "sat"
    assert kenning.sat.models(CNF(from_clauses=[[1, 2]]), count=True).count == 3
    assert kenning.sat.check([[1, 2]], model=[-1, 2]) and not kenning.sat.check([[1]], model=[-1])
    weighted = WCNF()
    weighted.append([1, 2])
    weighted.extend([[-1], [-2]], weights=[3, 5])
    assert kenning.sat.optimise(weighted).cost == 3
    kenning.sat.solve([[1], [-1]], proof=tmp_path / "proof")
    assert kenning.sat.check([[1], [-1]], proof=tmp_path / "proof").valid
    with pytest.raises(kenning.InputError, match="0 is no literal"):
        kenning.sat.solve([[1, 0, -1]])
    files = kenning.generate("myst", tmp_path / "cnfs", size=8)
    checks = kenning.seek.crosscheck([tmp_path / "cnfs", [[1], [-1]]])
    assert len(list(files)) == 2 and checks.summary is not None and checks.summary.agree == 3
    assert pd.DataFrame(checks).satisfiable.tolist() == [True, False, False]


def test_an_encoding_is_clauses_with_names() -> None:
    encoding = kenning.encode(kenning.solve, "exact(1, p([1..20])) p(7) or q not q")
    with Minisat22(bootstrap_with=encoding.clauses) as solver:
        assert solver.solve()
        assert [encoding.names[it] for it in solver.get_model() if it in encoding.names] == ["p(7)"]
    assert kenning.sat.solve(encoding).true == ["p(7)"]
    assert kenning.encode(kenning.yokai.plan, RECORD, style="paper", qbf=True).universal
    assert kenning.encode(kenning.seek.crosscheck, [[1, 2]]).clauses
    assert None in kenning.encode(kenning.sat.optimise, "kenning:cover.wcnf").weights
    assert not list(Path().glob("<encoding>*"))


def test_results_draw_themselves() -> None:
    comparison = kenning.yokai.compare(["paper", "random"], games=2, size=2)
    graph = nx.Graph([("<script>", "b")])
    for result in [
        kenning.yokai.plan(RECORD),
        kenning.yokai.state(RECORD),
        kenning.graph.show(graph),
        kenning.graph.info(graph),
        comparison,
    ]:
        assert "<svg" in result._repr_html_() and "<script>" not in result._repr_html_()
    assert "Peacock</td>" in kenning.clue.notes("kenning:table.clue")._repr_html_()
    assert len(pd.DataFrame(comparison)) == len(pd.DataFrame(comparison)) == 4


def test_the_command_serves_pages() -> None:
    words = [PROGRAM, "serve", "--port", "0", "--json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout
            url = json.loads(server.stdout.readline())["url"] + "api/solve"
            request = urllib.request.Request(
                url, b'{"text": "a"}', {"Content-Type": "application/json"}
            )
            opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            assert json.load(opener.open(request))["model"] == ["a"]
        finally:
            server.terminate()


def test_the_examples_of_the_manual(tmp_path: Path, monkeypatch: Any) -> None:
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/python.md").read_text().replace("```", "")
    runner = doctest.DocTestRunner()
    runner.run(doctest.DocTestParser().get_doctest(page, {}, "python.md", None, 0))
    assert runner.tries > 10 and not runner.failures and not doctest.testmod(kenning).failed


def test_the_notebook_runs(tmp_path: Path) -> None:
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(ROOT / "examples/strategy.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": str(tmp_path)}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("<svg" in it.get("data", {}).get("text/html", "") for it in outputs) >= 2
