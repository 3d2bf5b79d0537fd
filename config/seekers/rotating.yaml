# The paper's seeker: h_Q as printed, no washout, and the paper's gains.
format: 1
seeker:
  law: rotating
  demodulator: printed
  k_v: -0.05
  k_omega: -0.5
  washout: 0
  max_speed: 0.1
  max_yaw_rate: 0.5
arm:
  motion: sweep
  speed_rpm: 20
# The paper's sound example has no speed limits, and drives away under any that a Burger needs.
# On a robot, seek sound with rotating_centred.
for_sound:
  seeker:
    k_v: 0.0002
    k_omega: 0.0095
    max_speed: 10
    max_yaw_rate: 50
  arm:
    speed_rpm: 40
