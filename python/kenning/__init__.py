"""A SAT-backed reasoning engine for games of hidden information.

Each command of the command line is a function of the same name, with its flags as keyword
arguments. A `str` is the text of a file, and a `Path` is a file.

>>> import kenning
>>> kenning.solve("a or b", count=True).count
3
>>> kenning.yokai.plan("kenning:paper-4-3.yokai", style="paper").actions
['move 13 above 2', 'reveal']
"""

import sys

from . import belief, cops, ctlk, eleusis, graph, myst, sat, seek, yokai
from . import myst as clue
from ._commands import examples, generate, solve
from ._errors import UNKNOWN, InputError, InputWarning, LimitReached
from ._native import VERSION
from ._results import Encoding, Result
from ._running import Comparison, Stream, encode

__version__ = VERSION
__all__ = [
    "UNKNOWN",
    "Comparison",
    "Encoding",
    "InputError",
    "InputWarning",
    "LimitReached",
    "Result",
    "Stream",
    "belief",
    "clue",
    "cops",
    "ctlk",
    "eleusis",
    "encode",
    "examples",
    "generate",
    "graph",
    "myst",
    "sat",
    "seek",
    "solve",
    "yokai",
]

# This makes `import kenning.clue` work.
sys.modules[f"{__name__}.clue"] = clue
