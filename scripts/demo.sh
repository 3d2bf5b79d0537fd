#!/bin/sh
# The paper's seeker in the paper's field, then homing in a physical room. Each runs through separate
# ROS processes, and is scored from its bag.
set -eu
cd "$(dirname "$0")/.."

if .venv/bin/python -c 'import rclpy' 2>/dev/null; then
  backend=ros
  echo "Driving a simulated TurtleBot3 to a lamp through ROS 2 nodes."
else
  backend=direct
  echo "ROS 2 cannot be had on this machine, so this uses the direct backend: same code, no nodes."
fi
echo "The paper's seeker, with the paper's lamp:"
.venv/bin/esc-seeker simulate paper --seeker rotating --backend "$backend"
echo "homing, with a bulb as far away in a white room:"
exec .venv/bin/esc-seeker simulate dark_room --seeker homing --time-limit 120 \
  --backend "$backend" --out "runs/demo-$(date +%Y%m%d-%H%M%S)-$$"
