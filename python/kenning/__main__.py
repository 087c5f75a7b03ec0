"""The `kenning` command."""

import os
import signal
import sys

from . import _native

# `kenning serve` starts this for each request. It must not import from the working directory.
_AGAIN = "import sys; sys.path = [p for p in sys.path if p]; from kenning.__main__ import *; main()"


def main() -> None:
    """Runs the command line, and exits with its status."""
    # The command handles Ctrl-C itself.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # As in `src/main.rs`, the built-in CaDiCaL must not read the options of an external one.
    for name in [name for name in os.environ if name.startswith("CADICAL_")]:
        os.environ[f"KENNING_{name}"] = os.environ.pop(name)
    sys.exit(_native.main(["kenning", *sys.argv[1:]], [sys.executable, "-c", _AGAIN]))


if __name__ == "__main__":
    main()
