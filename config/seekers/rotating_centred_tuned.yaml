# Made by: esc-seeker tune lab --seeker rotating_centred --generations 40 --starts 24 --search-time 120
format: 1
seeker:
  law: rotating
  max_speed: 0.207
  max_yaw_rate: 0.646
  k_v: -123.4
  k_omega: -60.6
  demodulator: centred
  washout: 0.2123
