# The paper's light experiment, with an ideal robot and sensor.
format: 1
field:
  kind: light
source:
  x: 2.5
  y: 2.5
sensor:
  rate_hz: 50
run:
  time_limit: 2000
# Only the seeker's own limits hold.
guard:
  max_speed: 10
  max_yaw_rate: 50
  wheel_limit: 0
  command_step: 0
