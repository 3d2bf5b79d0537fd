# Angular velocity tuning, with the paper's gains.
format: 1
seeker:
  law: angular_tuning
  speed: 0.02
  omega: 3
  alpha: 0.3
  c: -80
  d: 0
  washout: 0.05
  max_speed: 0.22
  max_yaw_rate: 0.5
arm:
  motion: parked
# A sound's cost is in dB, and rises toward it. The paper gives no gain for that.
for_sound:
  seeker:
    c: 3
