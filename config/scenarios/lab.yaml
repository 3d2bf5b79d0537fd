# The paper's lamp on an open floor, with a real Burger's flaws.
format: 1
field:
  kind: light
source:
  x: 2.5
  y: 2.5
  radius: 0.05
sensor:
  rate_hz: 20
  max_age: 0.02
  quantised: true
  divider_ohms: 47000
  noise: 2
  lag: 0.05
base:
  command_step: 0.01
  command_delay: 0.05
  wheel_limit: 0.2
  acceleration: 1
  odometry_scale_error: 0.02
  odometry_drift_deg_s: 0.1
  arm_speed_error: -0.1
run:
  time_limit: 2000
