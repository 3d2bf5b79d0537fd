#!/bin/sh
# Makes .venv, on top of a sourced ROS if there is one, and otherwise with the ROS wheels.
# Usage: scripts/venv.sh [EXTRAS], as in scripts/venv.sh test,dask
set -eu
cd "$(dirname "$0")/.."
python=${PYTHON:-python3}

if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 10))'; then
  echo "esc_seeker needs Python 3.10 or later. Name one: make PYTHON=python3.12 ..." >&2
  exit 1
fi
if [ -n "${ROS_DISTRO:-}" ] && "$python" -c 'import rclpy' 2>/dev/null; then
  flavour="ros-$ROS_DISTRO" options=--system-site-packages
else
  flavour=wheels options=
fi

# The wheels and a sourced ROS must never meet, so a change between them starts afresh.
for mark in .venv/.flavour-*; do
  if [ -e "$mark" ] && [ "$mark" != ".venv/.flavour-$flavour" ]; then rm -rf .venv; fi
done
if [ ! -x .venv/bin/pip ]; then
  if ! "$python" -m venv $options .venv; then
    echo "Python cannot make a virtual environment. Run: sudo apt install python3-venv" >&2
    exit 1
  fi
fi
touch ".venv/.flavour-$flavour"

is_current() { [ -e ".venv/.has-$1" ] && [ ! setup.py -nt ".venv/.has-$1" ]; }
pip_install() { .venv/bin/python -m pip install --quiet --disable-pip-version-check "$@"; }
install() { pip_install --editable "$1" $held; }

# ROS's messages, and the system's scipy and matplotlib, are compiled for the system's numpy.
held=
if [ "$flavour" != wheels ]; then
  held=$("$python" -c 'import numpy; print(f"numpy=={numpy.__version__}")' 2>/dev/null || true)
fi

if ! is_current "package${1:-}"; then
  echo "Installing esc_seeker into .venv ..."
  # Ubuntu 22.04's pip builds with the system's old setuptools, which misplaces the commands.
  pip_install 'pip>=23.1'
  install ".${1:+[$1]}"
  touch ".venv/.has-package${1:-}"
fi
if [ "$flavour" = wheels ] && [ "$(uname -sm)" = "Linux x86_64" ] && ! is_current ros; then
  echo "Installing the ROS 2 wheels into .venv ..."
  if install ".[ros]"; then
    touch .venv/.has-ros
  else
    echo "The ROS 2 wheels could not be installed. Going on without ROS." >&2
  fi
fi
