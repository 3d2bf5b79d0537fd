# The rotating seeker with momentum, and bumps that push it off a local optimum.
# The gains are a first guess for any_room, and are not tuned.
format: 1
seeker:
  law: heavy_ball
  cost: log
  k_v: -0.2
  k_omega: -0.2
  washout: 0.2
  damping: 1.0
  fill_height: 3
  fill_width: 0.6
  stall_time: 8
  stall_radius: 0.3
avoid:
  enabled: true
