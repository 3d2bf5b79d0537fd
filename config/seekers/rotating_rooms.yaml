# The paper's seeker, with the zero-mean demodulator, tuned on any_room for the benchmark.
# Made by: benchmarks/tune_rivals.py --generations 10 --starts 8
format: 1
seeker:
  law: rotating
  max_speed: 0.22
  max_yaw_rate: 1.432
  cost: log
  k_v: -7.133
  k_omega: -0.6218
  demodulator: centred
  washout: 0.5663
avoid:
  enabled: true
