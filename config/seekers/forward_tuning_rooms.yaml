# Forward tuning, tuned on any_room for the benchmark.
# Made by: benchmarks/tune_rivals.py --generations 10 --starts 8
format: 1
seeker:
  law: forward_tuning
  max_speed: 0.22
  max_yaw_rate: 2.84
  cost: log
  omega: 0.04252
  alpha: 0.1549
  c: -30.69
  washout: 0.06689
  yaw_rate: 0.3638
avoid:
  enabled: true
