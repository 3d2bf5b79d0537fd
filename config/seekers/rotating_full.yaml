# The arm turns round and round, so it sees behind. On a robot it needs a slip ring.
format: 1
seeker:
  law: rotating
  demodulator: centred
  k_v: -5
  k_omega: -15
  washout: 0.2
  max_speed: 0.1
  max_yaw_rate: 0.5
arm:
  motion: rotate
  speed_rpm: 20
for_sound:
  seeker:
    k_v: 0.1
    k_omega: 0.3
    washout: 1.5
  arm:
    speed_rpm: 40
