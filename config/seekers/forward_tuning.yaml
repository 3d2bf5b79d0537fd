# Forward velocity tuning, with the paper's gains.
format: 1
seeker:
  law: forward_tuning
  omega: 1.6
  alpha: 0.1
  c: -35
  washout: 0.5
  yaw_rate: 0.15
  max_speed: 0.22
  max_yaw_rate: 2.84
arm:
  motion: parked
# A sound's cost is in dB, and rises toward it. The paper gives no gain for that.
for_sound:
  seeker:
    c: 1
