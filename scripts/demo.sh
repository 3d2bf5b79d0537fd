#!/bin/sh
# The paper's seeker and homing, each through separate ROS processes, scored from their bags.
set -eu
cd "$(dirname "$0")/.."

if .venv/bin/python -c 'import rclpy' 2>/dev/null; then
  backend=ros
  echo "Driving a simulated TurtleBot3 to a lamp through ROS 2 nodes: rotating, then homing."
else
  backend=direct
  echo "ROS 2 cannot be had on this machine, so this uses the direct backend: same code, no nodes."
fi
exec .venv/bin/esc-seeker compare paper --seekers rotating,homing --headings=0 \
  --backend "$backend" --jobs 1 --out "runs/demo-$(date +%Y%m%d-%H%M%S)-$$"
