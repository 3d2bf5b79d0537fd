"""The ray casts of the gz sim plugin, compiled against Classic's copy of the same vectors."""

import ctypes
import subprocess

import numpy as np
import pytest
from scipy.spatial import ConvexHull

from esc_seeker.gazebo.find import require_gazebo
from esc_seeker.gazebo.plugin import compile_command
from esc_seeker.paths import data_dir

pytestmark = pytest.mark.gazebo

CALLER = """
#include "modern/shapes.hh"
using namespace esc_seeker;
static Vector3d At(const double *p) { return {p[0], p[1], p[2]}; }
extern "C" void cast(int kind, double *corners, int faces, double *rays, int count, double *out) {
  std::vector<Triangle> mesh;
  for (double *p = corners; p < corners + 9 * faces; p += 9) {
    mesh.push_back({At(p), At(p + 3), At(p + 6)});
  }
  const Shape shapes[] = {
      Box({1, 0.6, 1.4}), Sphere(0.7), Cylinder(0.5, 1.2), Plane({0, 0, 1}), TriangleTree(mesh)};
  for (int i = 0; i < count; ++i) out[i] = shapes[kind]({At(rays + 6 * i), At(rays + 6 * i + 3)});
}
"""
HULL = ConvexHull(np.random.default_rng(1).uniform(-0.7, 0.7, (60, 3)))
IS_INSIDE = {
    "box": lambda p: (abs(p) <= [0.5, 0.3, 0.7]).all(-1),
    "sphere": lambda p: np.linalg.norm(p, axis=-1) <= 0.7,
    "cylinder": lambda p: (np.hypot(p[:, 0], p[:, 1]) <= 0.5) & (abs(p[:, 2]) <= 0.6),
    "plane": lambda p: p[:, 2] <= 0,
    "mesh": lambda p: (p @ HULL.equations[:, :3].T + HULL.equations[:, 3] <= 0).all(-1),
}
REACH, STRIDE = 4.0, 0.002


def test_a_ray_meets_each_shape_where_walking_along_it_does(tmp_path):
    command = [*compile_command(require_gazebo()), f"-I{data_dir() / 'gazebo'}", "-xc++", "-"]
    subprocess.run([*command, "-o", tmp_path / "a.so"], input=CALLER, text=True, check=True)
    cast = ctypes.CDLL(tmp_path / "a.so").cast
    draw = np.random.default_rng(2)
    directions = np.vstack([draw.normal(size=(200, 3)), *[np.eye(3), -np.eye(3)] * 20])
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    rays = np.hstack([draw.uniform(-0.9, 0.9, directions.shape), directions])
    corners, walked = HULL.points[HULL.simplices], np.arange(0, REACH, STRIDE)

    for kind, (name, is_inside) in enumerate(IS_INSIDE.items()):
        found = np.empty(len(rays))
        cast(kind, corners.ctypes, len(corners), rays.ctypes, len(rays), found.ctypes)
        expected = []
        for ray in rays:
            inside = is_inside(ray[:3] + walked[:, None] * ray[3:])
            expected.append(min(walked[inside != inside[0]], default=REACH))
        assert 50 < np.sum(found < REACH) < 250, name
        assert np.minimum(found, REACH) == pytest.approx(expected, abs=STRIDE), name
