"""Running kenning and its peers, and what each run cost."""

import json
import os
import shlex
import signal
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

KILLED = 128 + signal.SIGKILL


@dataclass
class Run:
    """What a process printed, and its CPU time and peak memory."""

    out: str
    seconds: float
    megabytes: float
    was_stopped: bool = False

    @property
    def json(self) -> dict[str, Any]:
        """The last line."""
        return dict(json.loads(self.out.splitlines()[-1]))


def total(runs: Iterable[Run]) -> Run:
    kept = list(runs)
    seconds, megabytes = sum(run.seconds for run in kept), max(run.megabytes for run in kept)
    return Run(
        "".join(run.out for run in kept), seconds, megabytes, any(run.was_stopped for run in kept)
    )


@dataclass
class Bench:
    """The programs under test, and a folder for their inputs."""

    kenning: str
    peers: dict[str, list[str]]
    patience: int
    folder: Path

    def file(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text, encoding="utf-8")
        return str(self.folder / name)

    def run(self, command: list[str], given: str = "", cpu_limit: int | None = None) -> Run:
        """GNU time reads the memory, since a child of ours would start at our own size."""
        peak = self.folder / "peak"
        # Both sides start through prlimit, and so pay the same for it.
        limited = ["prlimit", f"--cpu={cpu_limit or 'unlimited'}", *command]
        timed = ["time", "--quiet", "-f", "%M", "-o", str(peak), *limited]
        with open(self.file("input", given), "rb") as stdin:
            child = subprocess.Popen(timed, stdin=stdin, stdout=subprocess.PIPE, cwd=self.folder)
        assert child.stdout
        with child.stdout:
            out = child.stdout.read().decode()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        was_stopped = cpu_limit is not None and child.returncode == KILLED
        if child.returncode not in (0, 10, 20, 30) and not was_stopped:
            raise SystemExit(f"{shlex.join(command)} ended with {child.returncode}")
        seconds, megabytes = usage.ru_utime + usage.ru_stime, int(peak.read_text()) / 1024
        return Run(out, seconds, megabytes, was_stopped)

    def once(self, arguments: str, given: str = "") -> Run:
        """Runs kenning."""
        return self.run([self.kenning, *shlex.split(arguments)], given)

    def median(self, arguments: str, given: str = "") -> Run:
        """Runs kenning five times, or once if that takes over a second."""
        runs = [self.once(arguments, given)]
        runs += [self.once(arguments, given) for _ in range(4 if runs[0].seconds < 1 else 0)]
        return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]

    def peer(self, name: str, *arguments: str) -> Run | None:
        """None if it is not installed."""
        if name not in self.peers:
            return None
        return self.run([*self.peers[name], *arguments], cpu_limit=self.patience)
