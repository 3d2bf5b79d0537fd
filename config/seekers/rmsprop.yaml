# The rotating seeker with RMSProp's gains.
# The gains are a first guess for any_room, and are not tuned.
format: 1
seeker:
  law: rmsprop
  cost: log
  k_v: -0.4
  k_omega: -0.6
  washout: 0.2
  smoothing: 1.0
  forgetting: 0.3
  epsilon: 0.3
avoid:
  enabled: true
