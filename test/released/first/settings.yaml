format: 1
seeker:
  name: homing
  law: homing
  max_speed: 0.2
  max_yaw_rate: 2.5
  standoff: 0.2
  turn_gain: 3.0
  bearing_tolerance_deg: 6.0
  patience: 20.0
  search_time: 90.0
arm:
  motion: sweep
  speed_rpm: 20.0
  range_deg: 90.0
  length: 0.154
  height: 0.23
avoid:
  enabled: true
  margin: 0.08
  look_ahead: 1.0
  speed: 0.2
guard:
  max_speed: 0.22
  max_yaw_rate: 2.84
  wheel_limit: 0.2
  command_step: 0.01
  timeout: 0.2
  scan_timeout: 0.6
  require_scan: false
  require_arm: false
  latch_after: 0.0
  stop_distance: 0.1
  silence_after: 1.0
  cmd_vel_type: auto
run:
  scenario: room
  simulator: builtin
  seed: 0
  time_limit: 1.5
  reach_radius: 0.5
  until: arrived
start:
  x: 0.0
  y: 0.0
  heading_deg: 0.0
source:
  x: 0.9
  y: 0.2
  brightness: 1.0
  velocity_x: 0.0
  velocity_y: 0.0
  radius: 0.05
field:
  kind: light
  w1: 8280.82113
  w2: 7.90425287
  w3: 442.130406
  w4: 0.0
  w5: 0.0
  w6: 0.0
  min_ohms: 100.0
  max_ohms: 337260.0
  ambient_lux: 0.0
  level_db: 80.0
sensor:
  ohms_at_10_lux: 10000.0
  exponent: 0.7
  divider_ohms: 47000.0
  rate_hz: 20.0
  quantised: true
  noise: 2.0
  lag: 0.05
  max_age: 0.02
base:
  command_step: 0.01
  command_delay: 0.05
  wheel_limit: 0.2
  acceleration: 1.0
  odometry_scale_error: 0.02
  odometry_drift_deg_s: 0.1
  arm_speed_error: -0.1
lidar:
  enabled: true
  rate_hz: 5.0
  beams: 360
  max_range: 3.5
  noise: 0.01
room:
  size: 6.0
  min_obstacles: 3
  max_obstacles: 6
graph:
  lockstep: false
  real_time_factor: 0.0
  autostart: true
  bag: ''
gazebo:
  world: open_floor
  gui: false
  port: 0
  max_step: 0.01
servo:
  port: auto
  id: 1
  baud: 57600
  centre_deg: 180.0
  reversed: false
photoresistor:
  dark_lux: 1.0
  lag: 0.0
