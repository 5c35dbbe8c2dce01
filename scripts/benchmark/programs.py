"""Installing and building the programs that are measured, and their command lines."""

import json
import sys
from functools import cached_property
from pathlib import Path

from .processes import ROOT, Command, output

RELEASE = "41ccc31"
SECOND_RELEASE = "0504cb4"
F3D_4 = "F3D 4.0"
F3D_4_DRIVER = Path(__file__).with_name("f3d_4.py")
F3dOptions = dict[str, str | bool | float]


def build(source: Path, *targets: str) -> dict[str, Path]:
    command = ["cargo", "build", "--release", "--locked", "--message-format", "json-render-diagnostics", *targets]
    built = [json.loads(line) for line in output(command, source).splitlines()]
    return {item["target"]["name"]: Path(item["executable"]) for item in built if item.get("executable")}


class Programs:
    def __init__(
        self,
        work: Path,
        frusta: Path | None,
        measure: Path | None,
        release_measure: Path | None,
        second_release: Path | None,
    ) -> None:
        wanted = '"${BUILD_PACKAGES[@]}" "${DRIVER_PACKAGES[@]}" "${WINDOW_PACKAGES[@]}"'
        others = "f3d libgl1-mesa-dri libegl1 libvulkan-dev python3-venv xvfb xdotool"
        output(["bash", "-c", f"source scripts/packages.sh && need_packages {wanted} {others}"])
        self.work = work
        self.python = work / "venv" / "bin" / "python"
        if not self.python.exists():
            output([sys.executable, "-m", "venv", work / "venv"])
        output([self.python, "-m", "pip", "install", "--quiet", "f3d==4.0.0"])
        built = {} if frusta and measure else build(ROOT, "--bin", "frusta", "--bench", "measure")
        self.frusta = frusta or built["frusta"]
        self.measure = measure or built["measure"]
        self.given_release_measure = release_measure
        self.given_second_release = second_release
        self.debian_f3d = "F3D " + output(["f3d", "--version"]).split()[1]

    @cached_property
    def release_measure(self) -> Path:
        return self.given_release_measure or self.build_commit(RELEASE, "--bench", "measure")

    @cached_property
    def second_release(self) -> Path:
        return self.given_second_release or self.build_commit(SECOND_RELEASE, "--bin", "frusta")

    def build_commit(self, commit: str, kind: str, name: str) -> Path:
        source = self.work / commit
        source.mkdir(exist_ok=True)
        archive = source.with_suffix(".tar")
        output(["git", "archive", "--output", archive, commit])
        output(["tar", "--extract", "--file", archive], source)
        archive.unlink()
        return build(source, kind, name, "--target-dir", "target")[name]

    def picture(self, model: Path, out: str = "frusta.png", samples: int = 1) -> Command:
        return [self.frusta, "render", model, "-o", self.work / out, "--samples", str(samples)]

    def f3d_pictures(self, model: Path) -> dict[str, Command]:
        debian = ["f3d", "--dry-run", "--resolution=1280,720", f"--output={self.work / 'f3d-debian.png'}", model]
        return {self.debian_f3d: debian, F3D_4: [self.python, F3D_4_DRIVER, model, "{}", self.work / "f3d-4.png"]}

    def frames(self, scene: Path) -> Command:
        return [self.measure, "frame", scene, "1"]

    def release_frames(self, scene: Path) -> Command:
        return [self.release_measure, "frame", scene, "1"]

    def f3d_frames(self, model: Path, options: F3dOptions) -> Command:
        return [self.python, F3D_4_DRIVER, model, json.dumps(options)]
