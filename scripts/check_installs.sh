#!/usr/bin/env bash
# Installs the committed tree in clean environments outside the checkout, and runs it there.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH LD_LIBRARY_PATH _ROS_WHEELS_BOOTSTRAP_COMPLETE
export PIP_QUIET=2 PIP_DISABLE_PIP_VERSION_CHECK=1
git clone --quiet "$checkout" clone

reaches_the_lamp() {
  "$1" simulate --out "$2" --json >"$2.json"
  grep '"reached": true' "$2.json"
  test -s "$2/report.html"
}

echo "From a wheel"
"${PYTHON:-python3}" -m venv current
current/bin/pip wheel --no-deps --wheel-dir wheels ./clone
current/bin/pip install wheels/*.whl
reaches_the_lamp current/bin/esc-seeker from-wheel

echo "From a git URL"
current/bin/pip uninstall --yes esc_seeker
current/bin/pip install "git+file://$checkout"
reaches_the_lamp current/bin/esc-seeker from-git

echo "With colcon"
current/bin/pip uninstall --yes esc_seeker
current/bin/pip install colcon-core colcon-ros colcon-recursive-crawl 'setuptools<80'
current/bin/colcon --log-base /dev/null build --base-paths clone >colcon.log 2>&1 || { cat colcon.log; exit 1; }
(
  set +u
  . install/setup.sh
  reaches_the_lamp install/esc_seeker/lib/esc_seeker/esc-seeker from-colcon
)

# pyenv's shims exist even for a version that is not selected, so each candidate is tried.
for candidate in python3.10 "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.10*/bin/python; do
  if "$candidate" -m venv oldest 2>/dev/null; then
    echo "The core's tests on Humble's libraries"
    oldest/bin/pip install wheels/*.whl pytest pytest-timeout 'numpy==1.21.*' 'scipy==1.8.*' \
      'matplotlib==3.5.*' 'Jinja2==3.0.*'
    cd clone
    ../oldest/bin/pytest -q --disable-warnings test/core test/inputs test/estimation test/cli \
      -m 'not ros and not gazebo and not browser'
    exit
  fi
done
echo "No Python 3.10 here, so the core's tests did not run on Humble's libraries."
