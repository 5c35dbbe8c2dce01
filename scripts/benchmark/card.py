"""What a moving frame of the window costs the CPU, on a simulated graphics card that takes no time at all."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from .processes import ROOT, Command, output

SECONDS_TO_OPEN = 5
SECONDS_TO_SETTLE = 2
SECONDS_MEASURED = 4


class MovingFrame(NamedTuple):
    """Medians, but for `drafts`, which is a share of the frames."""

    seconds: float
    draws: float
    stalls: float
    drafts: float

    def __str__(self) -> str:
        counts = f"{self.draws:,.0f} draws, {self.stalls:.0f} waits, {self.drafts:.0%} drafts"
        return f"{self.seconds * 1e3:.1f} ms, {counts}"


class SimulatedCard:
    def __init__(self, work: Path) -> None:
        folder = work / "card"
        folder.mkdir(exist_ok=True)
        source = ROOT / "tests" / "fixtures" / "simulated_card.c"
        output(["cc", "-O2", "-shared", "-fPIC", "-Wl,-z,nodelete", "-o", folder / "libvulkan.so.1", source])
        self.log = folder / "frames.log"
        self.variables = {
            "LD_LIBRARY_PATH": str(folder),
            "CARD_LOADER": output(["cc", "-print-file-name=libvulkan.so.1"]),
            "CARD_IS_INSTANT": "1",
            "CARD_LOG": "1",
            "FRUSTA_FRAME_LOG": "1",
        }

    def turntable(self, viewer: Command) -> MovingFrame:
        environment = {**os.environ, **self.variables}
        with self.log.open("w") as file, subprocess.Popen(viewer, stderr=file, env=environment) as app:
            try:
                time.sleep(SECONDS_TO_OPEN)
                focus = "search --sync --onlyvisible --name Frusta windowfocus --sync"
                output(["xdotool", *focus.split()])
                output(["xdotool", *f"mousemove 700 350 sleep 0.3 key t sleep {SECONDS_TO_SETTLE}".split()])
                settled = len(self.log.read_text().splitlines())
                time.sleep(SECONDS_MEASURED)
            finally:
                app.terminate()
        # The last line may be cut short, or hold the counts of shutting down.
        lines = [line.split() for line in self.log.read_text().splitlines()[settled:-1]]
        counts = [dict(pair.split("=") for pair in line[1:]) for line in lines if line[0] == "card"]
        kinds = [line[2] for line in lines if line[0] == "frame" and line[2] != "kept"]
        if not kinds:
            sys.exit(f"nothing moved in {viewer}")
        microseconds, draws, stalls = (
            statistics.median(int(frame[name]) for frame in counts) for name in ("cpu_us", "draws", "stalls")
        )
        return MovingFrame(microseconds / 1e6, draws, stalls, kinds.count("draft") / len(kinds))
