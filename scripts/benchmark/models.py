"""The models and scene files that are measured. A model is made when it is first needed, and kept."""

import math
import tempfile
from pathlib import Path

from .processes import output

BUNNY_TRIANGLES = 69_451
POINTS = 5_000_000
COPIES = 20_000
# The camera circles a crossing at eye height, so it stays in the street at any azimuth.
STREET_CAMERA = "[camera]\ntarget = [0, 1.7, 0]\ndistance = 2\nazimuth = 0\nelevation = 0\nfov = 60\n"


class Models:
    def __init__(self, work: Path, measure: Path, base: Path | None) -> None:
        self.work = work
        self.measure = measure
        self.base = base

    def made(self, name: str, kind: str, *arguments: str) -> Path:
        path = self.work / name
        if path.exists():
            return path
        with tempfile.TemporaryDirectory(dir=self.work) as folder:
            output([self.measure, kind, Path(folder, name), *arguments])
            # The model moves after its materials and pictures, so that it is never there without them.
            for file in sorted(Path(folder).iterdir(), key=lambda file: file.name == name):
                file.replace(self.work / file.name)
        return path

    def subdivided(self, times: int, *extras: str, suffix: str = ".obj", triangles: int | None = None) -> Path:
        """The base model; or given `triangles`, a ball with that many."""
        base = str(triangles or self.base or BUNNY_TRIANGLES)
        name = "-".join([Path(base).stem, str(times), *extras]) + suffix
        return self.made(name, "make", base, str(times), *extras)

    def scan(self) -> Path:
        return self.made("scan.obj", "scan")

    def points(self) -> Path:
        return self.made("points.ply", "points", str(POINTS))

    def small_balls(self, count: int) -> list[Path]:
        folder = self.work / "batch"
        folder.mkdir(exist_ok=True)
        paths = [folder / f"{index}.obj" for index in range(count)]
        for index, path in enumerate(paths):
            output([self.measure, "make", path, str(500 + index * 30), "0"])
        return paths

    def scene(self, name: str, *tables: str) -> Path:
        path = self.work / f"{name}.toml"
        path.write_text("\n".join(["version = 1\n", *tables]))
        return path

    def town(self) -> Path:
        return self.scene("town", STREET_CAMERA, node(self.made("town.obj", "town")))

    def assembly(self) -> Path:
        return self.made("assembly.glb", "assembly")

    def copies(self) -> Path:
        pebble = self.made("pebble.obj", "pebble")
        across = math.ceil(math.sqrt(COPIES))
        nodes = []
        for index in range(COPIES):
            row, column = divmod(index, across)
            place = f"translate = [{column * 2.5}, 0, {row * 2.5}]\nrotate = [0, {index * 37 % 360}, 0]\n"
            nodes.append(node(pebble) + place)
        return self.scene("copies", "[camera]\nazimuth = 0\nelevation = 40\n", *nodes)

    def with_picture(self, name: str, model: Path, keys: str) -> Path:
        return self.scene(name, f"[picture]\n{keys}\n", node(model))


def node(model: Path) -> str:
    return f'[[node]]\nmodel = "{model.name}"\n'
