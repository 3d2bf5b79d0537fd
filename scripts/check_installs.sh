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
