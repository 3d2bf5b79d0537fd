# The rotating seeker with momentum and bumps, tuned on any_room for the benchmark.
# Made by: benchmarks/tune_rivals.py --generations 10 --starts 8
format: 1
seeker:
  law: heavy_ball
  max_speed: 0.22
  max_yaw_rate: 1.488
  cost: log
  k_v: -0.08398
  k_omega: -0.4764
  washout: 0.434
  damping: 0.6557
  fill_height: 1.715
  fill_width: 2.624
  stall_time: 5.55
  stall_radius: 0.3
avoid:
  enabled: true
