# The rotating seeker with RMSProp's gains, tuned on any_room for the benchmark.
# Made by: benchmarks/tune_rivals.py --generations 10 --starts 8
format: 1
seeker:
  law: rmsprop
  max_speed: 0.22
  max_yaw_rate: 1.1
  cost: log
  k_v: -0.958
  k_omega: -0.8227
  washout: 0.07346
  smoothing: 0.2753
  forgetting: 0.235
  epsilon: 0.4359
avoid:
  enabled: true
