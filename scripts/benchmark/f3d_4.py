"""Drives F3D 4, which PyPI has as a library. Makes one picture, or prints the median time of a turn's frames.

Arguments: MODEL OPTIONS-AS-JSON [PICTURE]
"""

import json
import statistics
import sys
import time

import f3d

FRAMES_IN_TURN = 12

engine = f3d.Engine.create(True)
engine.window.size = 1280, 720
engine.options.update(json.loads(sys.argv[2]))
engine.scene.add(sys.argv[1])
if len(sys.argv) > 3:
    engine.window.render_to_image().save(sys.argv[3])
else:
    times = []
    for _ in range(FRAMES_IN_TURN):
        engine.window.camera.azimuth(360 / FRAMES_IN_TURN)
        start = time.perf_counter()
        engine.window.render()
        times.append(time.perf_counter() - start)
    print(statistics.median(times[1:]))
