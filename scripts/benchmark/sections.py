"""The rows of the table. Each section is a method of `Bench`."""

import os
import statistics
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

from .card import SimulatedCard
from .models import Models
from .processes import Command, Cost, median_costs, median_reports, output
from .programs import F3D_4, RELEASE, SECOND_RELEASE, F3dOptions, Programs

SECTIONS = [
    "card",
    "png",
    "scan",
    "formats",
    "points",
    "load",
    "frame",
    "town",
    "copies",
    "effects",
    "orbit",
    "growth",
    "batch",
]
# For the rows that take longest.
FEWER_RUNS = 3


class Race(NamedTuple):
    ours: Cost
    theirs: Cost
    rival: str


def row(what: str, ours: str, theirs: str, ratio: float, target: str = "") -> None:
    met = not target or (ratio <= float(target[2:]) if target[0] == "≤" else ratio >= float(target[2:]))
    print(f"| {what} | {ours} | {theirs} | {ratio:.2f} | {target}{'' if met else ', missed'} |", flush=True)


def picture_rows(what: str, race: Race, time_target: str, memory_target: str) -> None:
    ours, theirs, rival = race
    times = f"{ours.seconds:.2f} s", f"{rival}: {theirs.seconds:.2f} s"
    row(f"File to PNG, {what}", *times, ours.seconds / theirs.seconds, time_target)
    peaks = f"{ours.megabytes:.0f} MB", f"{rival}: {theirs.megabytes:.0f} MB"
    row(f"Peak memory, {what}", *peaks, ours.megabytes / theirs.megabytes, memory_target)


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1e3:.0f} ms"


def with_and_without(seconds_with: float, seconds_without: float) -> str:
    return f"{milliseconds(seconds_with)}, from {milliseconds(seconds_without)}"


class Bench:
    def __init__(self, programs: Programs, models: Models, work: Path, runs: int) -> None:
        self.programs = programs
        self.models = models
        self.work = work
        self.runs = runs
        self.fewer_runs = min(runs, FEWER_RUNS)

    def against_f3d(self, model: Path) -> Race:
        """Beside whichever F3D is faster."""
        rivals = self.programs.f3d_pictures(model)
        ours, *theirs = median_costs([self.programs.picture(model), *rivals.values()], self.runs)
        return Race(ours, *min(zip(theirs, rivals)))

    def card(self) -> None:
        card = SimulatedCard(self.work)
        scenes: list[tuple[str, Command, str]] = [
            ("69k", [self.models.subdivided(0)], "≤ 1"),
            ("a town", [self.models.made("town.obj", "town")], "≤ 0.3"),
            ("an assembly", [self.models.assembly()], "≤ 0.08"),
            ("the same with shadows and occlusion", [self.models.assembly(), "--shadows", "--occlusion"], "≤ 0.08"),
            ("20,000 copies", [self.models.copies()], "≤ 0.05"),
            ("1.1M translucent", [self.models.subdivided(2, "translucent")], "≤ 0.6"),
        ]
        for what, arguments, target in scenes:
            viewers = [[program, *arguments] for program in (self.programs.frusta, self.programs.second_release)]
            rounds = [[card.turntable(viewer) for viewer in viewers] for _ in range(self.fewer_runs)]
            ours, theirs = (statistics.median_low(frames) for frames in zip(*rounds))
            beside = f"Frusta {SECOND_RELEASE}: {theirs}"
            row(f"CPU of a moving frame, {what}", str(ours), beside, ours.seconds / theirs.seconds, target)

    def png(self) -> None:
        for size, subdivisions, time_target, memory_target in [
            ("69k", 0, "≤ 0.5", "≤ 0.75"),
            ("1.1M", 2, "", ""),
            ("4.4M", 3, "≤ 0.2", "≤ 0.75"),
        ]:
            model = self.models.subdivided(subdivisions)
            race = self.against_f3d(model)
            picture_rows(size, race, time_target, memory_target)
            smooth = median_costs([self.programs.picture(model, samples=4)], self.runs)[0].seconds
            theirs = f"{race.rival}: {race.theirs.seconds:.2f} s"
            row(f"File to PNG, {size}, 4 samples", f"{smooth:.2f} s", theirs, smooth / race.theirs.seconds)

    def scan(self) -> None:
        picture_rows("textured scan", self.against_f3d(self.models.scan()), "≤ 0.4", "≤ 0.4")

    def formats(self) -> None:
        for name in ["STL", "PLY", "GLB"]:
            model = self.models.subdivided(3, suffix=f".{name.lower()}")
            picture_rows(f"4.4M as {name}", self.against_f3d(model), "≤ 0.5", "≤ 0.6")

    def points(self) -> None:
        picture_rows("5M coloured points", self.against_f3d(self.models.points()), "≤ 0.5", "≤ 0.6")

    def load(self) -> None:
        for what, extras, target in [("4.4M", [], "≥ 5"), ("4.4M with UVs and normals", ["uvs", "normals"], "")]:
            model = self.models.subdivided(3, *extras)
            commands = [[self.programs.measure, reader, model] for reader in ("load", "tobj")]
            ours, theirs = median_reports(commands, self.runs)
            row(f"Load, {what} (times as fast)", f"{ours:.2f} s", f"tobj: {theirs:.2f} s", theirs / ours, target)

    def frame(self) -> None:
        for size, subdivisions, target in [("69k", 0, "≤ 0.5"), ("1.1M", 2, ""), ("4.4M", 3, "≤ 1")]:
            model = self.models.subdivided(subdivisions)
            commands = [self.programs.frames(model), self.programs.f3d_frames(model, {})]
            ours, theirs = median_reports(commands, self.fewer_runs)
            row(f"Frame, {size}", milliseconds(ours), f"{F3D_4}: {milliseconds(theirs)}", ours / theirs, target)

    def against_release(self, what: str, scene: Path, target: str) -> None:
        commands = [self.programs.frames(scene), self.programs.release_frames(scene)]
        ours, theirs = median_reports(commands, self.fewer_runs)
        row(f"Frame, {what}", milliseconds(ours), f"Frusta {RELEASE}: {milliseconds(theirs)}", ours / theirs, target)

    def town(self) -> None:
        self.against_release("a street in a town", self.models.town(), "≤ 0.4")

    def copies(self) -> None:
        self.against_release("20,000 copies", self.models.copies(), "≤ 0.5")

    def effects(self) -> None:
        model = self.models.subdivided(0)
        self.effect("shadows", self.models.with_picture("shadows", model, "shadows = true"), model, None)
        physical = self.models.with_picture("pbr", model, 'shading = "pbr"\nenvironment = "studio"')
        options: F3dOptions = {"render.hdri.ambient": True, "render.effect.tone_mapping": True}
        self.effect("PBR and an environment", physical, model, options)
        options = {"render.effect.blending.mode": "ddp", "model.color.opacity": 0.5}
        self.effect("exact translucency", self.models.subdivided(0, "translucent"), model, options)

    def effect(self, what: str, scene: Path, plain: Path, options: F3dOptions | None) -> None:
        """`scene` is `plain` with the effect, and `options` gives it to F3D, if that has the like."""
        commands = [self.programs.frames(scene), self.programs.frames(plain), self.programs.f3d_frames(plain, {})]
        if options:
            commands.append(self.programs.f3d_frames(plain, options))
        ours, our_plain, their_plain, *with_options = median_reports(commands, self.fewer_runs)
        if with_options:
            theirs = with_options[0]
            beside = f"{F3D_4}: {with_and_without(theirs, their_plain)}"
        else:
            theirs = their_plain
            beside = f"{F3D_4} has no such option: {milliseconds(theirs)} without"
        row(f"Frame with {what}, 69k", with_and_without(ours, our_plain), beside, ours / theirs)

    def orbit(self) -> None:
        log = self.work / "frames.log"
        command = [self.programs.frusta, self.models.subdivided(3)]
        environment = {**os.environ, "FRUSTA_FRAME_LOG": "1"}
        with log.open("w") as file, subprocess.Popen(command, stderr=file, env=environment) as app:
            try:
                time.sleep(8)
                settled = len(log.read_text().splitlines())
                moves = [f"mousemove {500 + abs(step % 300 - 150) * 3} 360 sleep 0.008" for step in range(900)]
                output(["xdotool", *f"mousemove 950 360 mousedown 1 {' '.join(moves)} mouseup 1".split()])
                time.sleep(4)
            finally:
                app.terminate()
        frames = [line.split() for line in log.read_text().splitlines()[settled:] if line.startswith("frame")]
        drawn = [frame for frame in frames if frame[2] != "kept"]
        moving = [frame for frame in drawn if frame[2] == "draft"] or drawn
        rate = (len(moving) - 1) / (float(moving[-1][1]) - float(moving[0][1]))
        kept = statistics.median(int(frame[3]) for frame in moving)
        counts = f"{kept / 1e3:.0f}k triangles moving, {int(drawn[-1][3]) / 1e6:.1f}M at rest"
        row("Orbiting 4.4M in the window (frames a second)", counts, "", rate, "≥ 30")

    def growth(self) -> None:
        sizes = [(2, 27_780), (3, 69_451), (4, 173_630)]
        models = [self.models.subdivided(times, triangles=triangles) for times, triangles in sizes]
        costs = median_costs([self.programs.picture(model) for model in models], self.fewer_runs)
        for step, small, large in zip(["440k to 4.4M", "4.4M to 44M"], costs, costs[1:]):
            times = f"{large.seconds:.2f} s", f"from {small.seconds:.2f} s"
            row(f"Growth in time, {step}", *times, large.seconds / small.seconds, "≤ 12")
            peaks = f"{large.megabytes:.0f} MB", f"from {small.megabytes:.0f} MB"
            row(f"Growth in memory, {step}", *peaks, large.megabytes / small.megabytes, "≤ 12")

    def batch(self) -> None:
        balls = self.models.small_balls(200)
        _, theirs, rival = self.against_f3d(balls[len(balls) // 2])
        for samples, what, target in [(1, "", "≥ 10"), (4, ", 4 samples", "")]:
            command = self.programs.picture(balls[0].parent, "batch-out", samples)
            each = median_costs([command], self.fewer_runs)[0].seconds / len(balls)
            times = f"{milliseconds(each)} each", f"{rival}: {milliseconds(theirs.seconds)}"
            row(f"{len(balls)} small models{what} (times as fast)", *times, theirs.seconds / each, target)
