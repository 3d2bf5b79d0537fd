#!/usr/bin/env bash
# Runs `make demo`, and `make test` on the core's tests, as over a sourced Humble on Ubuntu 22.04:
# with its Python, pip, setuptools, pytest and libraries, installed system-wide. No registry has
# Humble's own rclpy, so the wheels stand in for it.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHON PYTHONPATH LD_LIBRARY_PATH _ROS_WHEELS_BOOTSTRAP_COMPLETE MAKEFLAGS
export PIP_QUIET=2 PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_NO_COMPILE=1
old_tools=(pip==22.0.2 setuptools==59.6.0)

# pyenv's shims exist even for a version that is not selected, so each candidate is tried.
original=
for candidate in python3.10 "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.10*/bin/python; do
  if "$candidate" -m venv installer 2>/dev/null; then original=$candidate && break; fi
done
if [ -z "$original" ]; then
  echo "No Python 3.10 here, so nothing ran as on Humble."
  exit
fi

echo "A system like Humble's"
# A venv would not do: one made from it would see the original's site packages, not its own.
mkdir -p system/bin system/lib/python3.10/site-packages
cp "$("$original" -c 'import sys; print(sys.executable)')" system/bin/python3
for entry in "$("$original" -c 'import sysconfig; print(sysconfig.get_path("stdlib"))')"/*; do
  [[ $entry == *-packages ]] || ln -s "$entry" system/lib/python3.10/
done
git clone --quiet "$checkout" clone
mapfile -t ros_wheels < <(installer/bin/python -c '
import runpy, setuptools
setuptools.setup = lambda **_: None
print(*runpy.run_path("clone/setup.py")["ROS_WHEELS"], sep="\n")')
installer/bin/pip install --prefix system --ignore-installed "${old_tools[@]}" pytest==6.2.5 \
  'numpy==1.21.*' 'scipy==1.8.*' 'matplotlib==3.5.*' 'Jinja2==3.0.*' "${ros_wheels[@]}"

cd clone
export PATH=$scratch/system/bin:$PATH ROS_DISTRO=humble ROS_VERSION=2
LD_LIBRARY_PATH=$(printf %s: "$scratch"/system/lib/*/site-packages/ros_*.libs)$scratch/system/lib
export LD_LIBRARY_PATH _ROS_WHEELS_BOOTSTRAP_COMPLETE=1
# Ubuntu's venv starts with those old tools too.
python3 -m venv --system-site-packages --without-pip .venv
.venv/bin/python -m pip install --ignore-installed "${old_tools[@]}"

echo "make demo, as on Humble"
make demo | tee demo.log
grep -q 'through ROS 2 nodes' demo.log
test -e .venv/.flavour-ros-humble
test -s runs/demo-*/report.html

echo "make test, as on Humble"
make test ARGS="-q --disable-warnings test/core test/inputs test/estimation test/cli \
  -m 'not ros and not gazebo and not gz_sim and not browser'"
.venv/bin/python -c 'import numpy; assert numpy.__version__.startswith("1.21."), numpy.__version__'
