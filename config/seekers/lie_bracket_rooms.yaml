# The Lie bracket, with a constant gain, tuned on any_room for the benchmark.
# Made by: benchmarks/tune_rivals.py --generations 10 --starts 8
format: 1
seeker:
  law: lie_bracket
  max_speed: 0.22
  max_yaw_rate: 2.84
  cost: log
  speed: 0.2107
  omega: 1.23
  k: 0.0
  mu: 0.0
  constant_gain: -4.66
  washout: 0.2805
avoid:
  enabled: true
