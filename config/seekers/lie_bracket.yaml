# The Lie-bracket seeker, with the paper's gains. Its gain k μ ω t grows with time.
# For a constant gain, set mu to 0 and constant_gain to, say, -120.
format: 1
seeker:
  law: lie_bracket
  speed: 0.1
  omega: 0.18
  k: -6
  mu: 0.05
  constant_gain: 0
  washout: 1
  max_speed: 0.22
  max_yaw_rate: 2.84
arm:
  motion: parked
# A sound's cost is in dB, and rises toward it. The paper gives no gain for that.
for_sound:
  seeker:
    k: 0.03
