# Angular tuning, tuned on any_room for the benchmark.
# Made by: benchmarks/tune_rivals.py --generations 10 --starts 8
format: 1
seeker:
  law: angular_tuning
  max_speed: 0.22
  max_yaw_rate: 0.7933
  cost: log
  speed: 0.4221
  omega: 0.8365
  alpha: 0.8869
  c: -36.18
  d: 0.0
  washout: 0.997
avoid:
  enabled: true
