# Finds a light or a sound from any heading, goes round obstacles, and stops short of the source.
format: 1
seeker:
  law: homing
  standoff: 0.2
  turn_gain: 3
  patience: 20
  search_time: 90
  max_speed: 0.2
  max_yaw_rate: 2.5
arm:
  motion: sweep
  speed_rpm: 20
avoid:
  enabled: true
run:
  until: arrived
