# Made by: esc-seeker tune lab --seeker angular_tuning --generations 40 --starts 24 --search-time 120
format: 1
seeker:
  law: angular_tuning
  max_speed: 0.1612
  max_yaw_rate: 0.8562
  speed: 0.4125
  omega: 0.4037
  alpha: 3.688
  c: -1641.0
  d: -1422.0
  washout: 0.7122
