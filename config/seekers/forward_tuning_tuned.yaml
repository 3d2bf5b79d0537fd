# Made by: esc-seeker tune lab --seeker forward_tuning --generations 40 --starts 24 --search-time 120
format: 1
seeker:
  law: forward_tuning
  max_speed: 0.2172
  max_yaw_rate: 1.922
  omega: 0.08095
  alpha: 0.2387
  c: -312.2
  washout: 0.03814
  yaw_rate: 0.674
