# Made by: esc-seeker tune lab --seeker lie_bracket --generations 40 --starts 24 --search-time 120
format: 1
seeker:
  law: lie_bracket
  max_speed: 0.1908
  max_yaw_rate: 2.27
  speed: 0.5115
  omega: 1.632
  k: -6.095
  mu: 0.01174
  constant_gain: -127.0
  washout: 0.2302
