#!/usr/bin/env python3
"""Writes the built-in sample scenes and their textures into assets/.

Given a folder, it writes there instead the model and the sky that docs/lighting.md shows.
"""

import base64
import json
import math
import random
import struct
import sys
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path

ASSETS = Path(__file__).resolve().parent.parent / "assets"
Point = tuple[float, float, float]
Colour = tuple[int, int, int]


class Model:
    """An OBJ file under construction. UVs are projected along each face's main axis."""

    def __init__(self, name: str, title: str) -> None:
        self.name = name
        self.head = [f"# {title}", f"mtllib {name}.mtl"]
        self.tables: dict[str, dict[str, int]] = {"v": {}, "vt": {}}
        self.body: list[str] = []

    def index(self, kind: str, values: Sequence[float]) -> int:
        text = " ".join(f"{round(value, 4) + 0.0:g}" for value in values)
        return self.tables[kind].setdefault(text, len(self.tables[kind]) + 1)

    def part(self, name: str, material: str) -> None:
        self.body += [f"o {name}", f"usemtl {material}"]

    def use(self, material: str) -> None:
        self.body.append(f"usemtl {material}")

    def face(self, corners: Sequence[Point]) -> None:
        pairs = list(zip(corners, [*corners[1:], corners[0]]))
        normal = [abs(sum(a[i - 2] * b[i - 1] - a[i - 1] * b[i - 2] for a, b in pairs)) for i in range(3)]
        level = normal[1] > 0.95 * math.hypot(*normal)
        u, v = (0, 2) if level else (2, 1) if normal[0] > normal[2] else (0, 1)
        words = [f"{self.index('v', p)}/{self.index('vt', (p[u] / 2, p[v] / 2))}" for p in corners]
        self.body.append("f " + " ".join(words))

    def loft(self, rings: Sequence[Sequence[Point]]) -> None:
        """A closed solid through rings that run anticlockwise as seen from the last one's side."""
        self.face(rings[0][::-1])
        for low, high in zip(rings, rings[1:]):
            for i in range(len(low)):
                self.face(list(dict.fromkeys([low[i - 1], low[i], high[i], high[i - 1]])))
        if len(set(rings[-1])) > 2:
            self.face(rings[-1])

    def box(self, x: float, z: float, width: float, depth: float, bottom: float, top: float) -> None:
        self.loft([rectangle(x, z, width, depth, bottom), rectangle(x, z, width, depth, top)])

    def lathe(self, x: float, z: float, profile: Sequence[tuple[float, float]], sides: int) -> None:
        turns = [-2 * math.pi * i / sides for i in range(sides)]
        self.loft([[(x + r * math.cos(a), y, z + r * math.sin(a)) for a in turns] for r, y in profile])

    def save(self, materials: dict[str, str]) -> None:
        lines = self.head + [f"{kind} {text}" for kind, table in self.tables.items() for text in table] + self.body
        (ASSETS / f"{self.name}.obj").write_text("\n".join(lines) + "\n")
        library = [f"newmtl {name}\n" + text.replace("; ", "\n") + "\n" for name, text in materials.items()]
        (ASSETS / f"{self.name}.mtl").write_text("\n".join(library))


def rectangle(x: float, z: float, width: float, depth: float, y: float) -> list[Point]:
    return [(x + i * width / 2, y, z + k * depth / 2) for i, k in [(-1, -1), (-1, 1), (1, 1), (1, -1)]]


def arcade(model: Model, left: float, bays: int, back: float, front: float, height: float) -> None:
    """A wall of round arches, two units apart, whose face is one concave polygon."""
    outline = [(left, 0.0)]
    for bay in range(bays):
        centre = left + 1.15 + 2 * bay
        arch = [(centre - 0.7 * math.cos(i * math.pi / 12), 1.6 + 0.7 * math.sin(i * math.pi / 12)) for i in range(13)]
        outline += [(centre - 0.7, 0.0), *arch, (centre + 0.7, 0.0)]
    right = left + 2 * bays + 0.3
    outline += [(right, 0.0), (right, height), (left, height)]
    model.loft([[(x, y, z) for x, y in outline] for z in (back, front)])


def courtyard() -> None:
    model = Model("courtyard", "A courtyard with an arcade, a tower and a pool")
    model.part("terrace", "trim")
    model.box(0, 0, 12.8, 8.8, -0.5, -0.25)
    model.use("paving")
    model.box(0, 0, 12, 8, -0.25, 0)
    model.part("arcade", "stone")
    arcade(model, -2.9, 4, -2.0, -1.6, 2.8)
    model.use("plaster")
    model.box(1.25, -3.55, 8.3, 0.3, 0, 2.8)
    model.part("roof", "trim")
    model.box(1.3, -2.65, 8.5, 2.4, 2.8, 2.98)
    model.use("roof")
    model.loft([rectangle(1.35, -2.65, 8.7, 2.7, 2.98), rectangle(0.85, -2.65, 7.7, 0, 3.9)])
    model.part("tower", "stone")
    model.box(-4.2, -2.45, 2.6, 2.6, 0, 4.2)
    for x, z in [(-5.2, -3.45), (-5.2, -1.45), (-3.2, -3.45), (-3.2, -1.45)]:
        model.box(x, z, 0.44, 0.44, 4.38, 5.5)
    model.use("trim")
    model.box(-4.2, -2.45, 2.9, 2.9, 4.2, 4.38)
    model.box(-4.2, -2.45, 2.8, 2.8, 5.5, 5.68)
    model.box(-4.2, -1.12, 1.3, 0.1, 0, 2.05)
    model.use("door")
    model.box(-4.2, -1.09, 1.0, 0.1, 0, 1.9)
    model.box(-4.2, -1.13, 0.5, 0.1, 2.8, 3.6)
    model.use("roof")
    model.loft([rectangle(-4.2, -2.45, 3.2, 3.2, 5.68), rectangle(-4.2, -2.45, 0, 0, 7)])
    model.part("bell", "brass")
    model.lathe(-4.2, -2.45, [(0.46, 4.6), (0.34, 4.8), (0.28, 5.1), (0.2, 5.26), (0.05, 5.32), (0.05, 5.5)], 16)
    model.part("pool", "trim")
    rim = [(4.4, 2.8, 0.0), (4.4, 2.8, 0.3), (3.9, 2.3, 0.3), (3.9, 2.3, 0.02)]
    model.loft([rectangle(0.6, 1.3, width, depth, y) for width, depth, y in rim])
    model.box(0.6, 1.3, 0.8, 0.8, 0.02, 0.6)
    model.use("water")
    model.face(rectangle(0.6, 1.3, 3.9, 2.3, 0.18))
    model.part("globe", "brass")
    globe = [
        (max(0.55 * math.sin(i * math.pi / 14), 0.0), 1.12 - 0.55 * math.cos(i * math.pi / 14)) for i in range(1, 14)
    ]
    model.lathe(0.6, 1.3, globe, 24)
    for number, (x, z) in enumerate([(-4.9, 3.0), (-4.9, 0.9), (4.9, 3.0), (4.9, 0.9)], 1):
        model.part(f"tree {number}", "plaster")
        model.loft([rectangle(x, z, 0.6, 0.6, 0), rectangle(x, z, 0.8, 0.8, 0.55)])
        model.use("leaves")
        model.lathe(x, z, [(0.1, 0.55), (0.36, 0.8), (0.43, 1.15), (0.36, 1.65), (0.2, 2.15), (0.01, 2.55)], 12)
    matt = "Ks 0.1 0.1 0.1; Ns 12"
    model.save(
        {
            "paving": "Kd 1 1 1; Ks 0.25 0.25 0.25; Ns 40; map_Kd paving.png",
            "stone": f"Kd 1 1 1; {matt}; map_Kd stone.png",
            "roof": f"Kd 1 1 1; {matt}; map_Kd roof.png",
            "trim": f"Kd 0.93 0.9 0.83; {matt}",
            "plaster": f"Kd 0.72 0.36 0.25; {matt}",
            "door": f"Kd 0.13 0.36 0.45; {matt}",
            "leaves": f"Kd 0.29 0.5 0.29; {matt}",
            "water": "Kd 0.2 0.62 0.72; Ks 0.6 0.6 0.6; Ns 120",
            "brass": "Kd 0.9 0.66 0.2; Ks 0.9 0.8 0.55; Ns 60",
        }
    )


def z_fight() -> None:
    model = Model("z-fight", "Signs at growing distances, each with a face 0.01 in front of its board")
    model.part("road", "road")
    model.face(rectangle(0, -20, 16, 46, 0))
    for number in range(6):
        x, z = (-1) ** number * 4.2, -8.0 * number
        model.part(f"sign {number + 1}", "board")
        model.face([(x - 3, 0, z), (x + 3, 0, z), (x + 3, 5, z), (x - 3, 5, z)])
        model.use("face")
        turns = [i * math.pi / 12 for i in range(24)]
        model.face([(x + 2 * math.cos(a), 2.5 + 2 * math.sin(a), z + 0.01) for a in turns])
    model.save({"road": "Kd 0.45 0.47 0.52", "board": "Kd 0.95 0.93 0.88", "face": "Kd 0.85 0.2 0.15"})


def tiles(
    name: str, columns: int, rows: int, stagger: bool, colour_at: Callable[[int, int], Colour], joint: Colour
) -> None:
    """A repeating 256-pixel texture of blocks, each with its own shade and a lit upper edge."""
    size, chance = 256, random.Random(name)
    width, height = size // columns, size // rows
    shades = [[chance.uniform(0.92, 1.04) for _ in range(columns)] for _ in range(rows)]
    data = bytearray()
    for y in range(size):
        data.append(0)
        row, down = divmod(y, height)
        for x in range(size):
            column, across = divmod((x + stagger * (row % 2) * width // 2) % size, width)
            shade = shades[row][column] * (1.05 if down < 4 else 0.94 if down > height - 3 else 1)
            colour = joint if min(across, down) < 2 else [value * shade for value in colour_at(column, row)]
            data += bytes(min(255, round(value)) for value in colour)
    chunks = [
        (b"IHDR", struct.pack(">IIBBBBB", size, size, 8, 2, 0, 0, 0)),
        (b"IDAT", zlib.compress(data, 9)),
        (b"IEND", b""),
    ]
    framed = [
        struct.pack(">I", len(body)) + tag + body + struct.pack(">I", zlib.crc32(tag + body)) for tag, body in chunks
    ]
    (ASSETS / f"{name}.png").write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(framed))


def material(colour: Point, metallic: float, roughness: float, **extensions: object) -> dict[str, object]:
    factors = {"baseColorFactor": [*colour, 1], "metallicFactor": metallic, "roughnessFactor": roughness}
    named = {f"KHR_materials_{name}": fields for name, fields in extensions.items()}
    return {"pbrMetallicRoughness": factors, "extensions": named}


def ball_materials() -> list[list[dict[str, object]]]:
    """From back to front: metal and paint from smooth to rough, then one ball for each further layer."""
    steps = [0.05, 0.25, 0.45, 0.7, 1.0]
    glass = {"transmission": {"transmissionFactor": 1}, "volume": {"thicknessFactor": 2}}
    layered = [
        material((0.95, 0.95, 0.95), 1, 0),
        material((0.02, 0.1, 0.5), 0.7, 0.5, clearcoat={"clearcoatFactor": 1}),
        material((0.08, 0.01, 0.12), 0, 1, sheen={"sheenColorFactor": [0.8, 0.5, 0.9], "sheenRoughnessFactor": 0.4}),
        material((1, 1, 1), 0, 0, **glass),
        material((0.7, 0.95, 0.85), 0, 0.35, **glass),
    ]
    gold = [material((1, 0.77, 0.34), 1, roughness) for roughness in steps]
    paint = [material((0.6, 0.05, 0.03), 0, roughness) for roughness in steps]
    return [gold, paint, layered]


def balls(path: Path) -> None:
    """A glTF file of unit spheres in rows. On such a sphere, the positions are the normals too."""
    rings, sides = 48, 96
    points: list[float] = []
    indices: list[int] = []
    for ring in range(rings + 1):
        down = math.pi * ring / rings
        for side in range(sides):
            turn = math.tau * side / sides
            points += [math.sin(down) * math.cos(turn), math.cos(down), math.sin(down) * math.sin(turn)]
            here = ring * sides + side
            beside = ring * sides + (side + 1) % sides
            if ring < rings:
                indices += [here, beside, here + sides, beside, beside + sides, here + sides]
    vertex_bytes = struct.pack(f"<{len(points)}f", *points)
    index_bytes = struct.pack(f"<{len(indices)}H", *indices)
    data = vertex_bytes + index_bytes
    rows = ball_materials()
    places = [[2.5 * column, 0, 3.0 * number] for number, row in enumerate(rows) for column in range(len(row))]
    primitive = {"attributes": {"POSITION": 0, "NORMAL": 0}, "indices": 1}
    box = {"min": [-1, -1, -1], "max": [1, 1, 1]}
    document = {
        "asset": {"version": "2.0"},
        "extensionsUsed": [f"KHR_materials_{name}" for name in ["clearcoat", "sheen", "transmission", "volume"]],
        "scenes": [{"nodes": list(range(len(places)))}],
        "nodes": [{"mesh": index, "translation": place} for index, place in enumerate(places)],
        "meshes": [{"primitives": [{**primitive, "material": index}]} for index in range(len(places))],
        "materials": [entry for row in rows for entry in row],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": len(points) // 3, "type": "VEC3", **box},
            {"bufferView": 1, "componentType": 5123, "count": len(indices), "type": "SCALAR"},
        ],
        "bufferViews": [
            {"buffer": 0, "byteLength": len(vertex_bytes)},
            {"buffer": 0, "byteOffset": len(vertex_bytes), "byteLength": len(index_bytes)},
        ],
        "buffers": [
            {"byteLength": len(data), "uri": "data:application/octet-stream;base64," + base64.b64encode(data).decode()}
        ],
    }
    path.write_text(json.dumps(document))


def evening_light(azimuth: float, elevation: float) -> list[float]:
    """The radiance of a clear sky with a low sun, over brown earth. Angles are in radians."""
    sun_azimuth, sun_elevation, sun_radius = math.radians(150), math.radians(20), math.radians(1)
    level = math.cos(elevation) * math.cos(sun_elevation) * math.cos(azimuth - sun_azimuth)
    from_sun = math.acos(min(1, level + math.sin(elevation) * math.sin(sun_elevation)))
    if from_sun < sun_radius:
        return [6000, 4300, 2500]
    haze = math.exp(-abs(elevation) * (5 if elevation > 0 else 14))
    clear = (0.13, 0.26, 0.6) if elevation > 0 else (0.3, 0.24, 0.18)
    horizon = (0.9, 0.68, 0.5)
    glow = [strength * math.exp(-from_sun * 5) for strength in (2, 1.2, 0.5)]
    return [far + (low - far) * haze + extra for far, low, extra in zip(clear, horizon, glow)]


def evening(path: Path) -> None:
    """An equirectangular Radiance picture, in which each pixel's three channels share an exponent."""
    width, height = 1024, 512
    data = bytearray(f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {height} +X {width}\n".encode())
    for y in range(height):
        for x in range(width):
            light = evening_light(((x + 0.5) / width - 0.5) * math.tau, (0.5 - (y + 0.5) / height) * math.pi)
            _, exponent = math.frexp(max(light))
            data += bytes([*(int(math.ldexp(value, 8 - exponent)) for value in light), exponent + 128])
    path.write_bytes(data)


if __name__ == "__main__" and len(sys.argv) > 1:
    balls(Path(sys.argv[1]) / "balls.gltf")
    evening(Path(sys.argv[1]) / "evening.hdr")
elif __name__ == "__main__":
    courtyard()
    z_fight()
    tiles("paving", 2, 2, False, lambda c, r: (226, 219, 204) if (c + r) % 2 else (128, 142, 152), (104, 104, 102))
    tiles("stone", 4, 8, True, lambda c, r: (232, 205, 160), (186, 162, 126))
    tiles("roof", 8, 16, True, lambda c, r: (198, 96, 62), (140, 62, 42))
