"""Running programs, and measuring what they cost."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
Command = Sequence[str | Path]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def output(command: Command, folder: Path = ROOT) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, cwd=folder).stdout.strip()


def cost(command: Command) -> Cost:
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            sys.exit(f"{command[0]} failed:\n{log.read()}")
    return Cost(seconds, usage.ru_maxrss / 1024)


def median_costs(commands: Sequence[Command], runs: int) -> list[Cost]:
    """Takes turns, after one unmeasured round, so that a busy moment does not fall on one program."""
    rounds = [[cost(command) for command in commands] for _ in range(runs + 1)][1:]
    return [Cost(*map(statistics.median, zip(*costs))) for costs in zip(*rounds)]


def median_reports(commands: Sequence[Command], runs: int) -> list[float]:
    """Takes turns with programs that time themselves, and print the seconds last."""
    rounds = [[float(output(command).split()[-1]) for command in commands] for _ in range(runs)]
    return [statistics.median(times) for times in zip(*rounds)]


@contextmanager
def display() -> Iterator[None]:
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1280x720x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        os.environ["DISPLAY"] = ":" + server.stdout.readline().strip()
        os.environ.pop("WAYLAND_DISPLAY", None)
        try:
            yield
        finally:
            server.terminate()
