# Made by: esc-seeker tune lab --seeker rotating --set run.time_limit=5 --generations 1 --starts 2 --search-time 5
format: 1
seeker:
  law: rotating
  max_speed: 0.1034
  max_yaw_rate: 0.3443
  k_v: -0.128
  k_omega: -0.7975
  demodulator: printed
  washout: 0.0004142
