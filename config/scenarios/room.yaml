# `lab` inside walls, with a lidar, and with boxes and pillars drawn from run.seed.
format: 1
extends: lab
room:
  size: 6
  min_obstacles: 3
  max_obstacles: 6
lidar:
  enabled: true
  rate_hz: 5
  noise: 0.01
