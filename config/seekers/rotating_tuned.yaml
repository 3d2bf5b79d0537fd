# Made by: esc-seeker tune lab --seeker rotating --generations 40 --starts 24 --search-time 120
format: 1
seeker:
  law: rotating
  max_speed: 0.2049
  max_yaw_rate: 1.37
  k_v: -1.444
  k_omega: -6.806
  demodulator: printed
  washout: 0.002709
