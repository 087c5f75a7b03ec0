"""Prints the time in which cops catch a drunk robber on a square grid, by Storm.

Usage: storm_drunk.py SIDE COPS
"""

import sys
import tempfile
from collections.abc import Iterator

import stormpy


def model(side: int, count: int) -> Iterator[str]:
    """In PRISM's language. The phases place each cop and the robber, and then move each in turn."""
    vertices, cops = side * side, range(count)
    first_move, robbers_move = count + 1, 2 * count + 1
    caught = " | ".join(f"c{cop}=r" for cop in cops)
    yield f"mdp\nmodule game\nphase : [0..{robbers_move}]; r : [0..{vertices - 1}];"
    yield from (f"c{cop} : [0..{vertices - 1}];" for cop in cops)
    for cop in cops:
        yield from (
            f"[] phase={cop} -> (c{cop}'={v}) & (phase'={cop + 1});" for v in range(vertices)
        )
    starts = (f"1/{vertices} : (r'={v}) & (phase'={first_move})" for v in range(vertices))
    yield f"[] phase={count} -> {' + '.join(starts)};"

    def steps(piece: str) -> list[tuple[str, int]]:
        """Each step's condition, and what it adds to the vertex."""
        column = f"mod({piece},{side})"
        across = [(f"{column}>0", -1), (f"{column}<{side - 1}", 1)]
        return [*across, (f"{piece}>={side}", -side), (f"{piece}<{vertices - side}", side)]

    for cop in cops:
        for guard, step in [("true", 0), *steps(f"c{cop}")]:
            phase = first_move + cop
            yield f"[] phase={phase} & {guard} -> (c{cop}'=c{cop}+({step})) & (phase'={phase + 1});"
    degree = " + ".join(f"({guard} ? 1 : 0)" for guard, _ in steps("r"))
    walks = (
        f"({guard} ? 1 : 0)/({degree}) : (r'={guard} ? r+({step}) : r) & (phase'={first_move})"
        for guard, step in steps("r")
    )
    yield f"[] phase={robbers_move} -> {' + '.join(walks)};\nendmodule"
    yield f'label "caught" = phase>={first_move} & ({caught});'
    yield f"rewards phase={first_move} : 1; endrewards"


def main() -> None:
    with tempfile.NamedTemporaryFile("w") as file:
        print(*model(*map(int, sys.argv[1:])), sep="\n", file=file, flush=True)
        program = stormpy.parse_prism_program(file.name)
    questions = stormpy.parse_properties('Rmin=? [F "caught"]', program)
    game = stormpy.build_model(program, questions)
    print(stormpy.model_checking(game, questions[0]).get_value(game.initial_states[0]))


if __name__ == "__main__":
    main()
