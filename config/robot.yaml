# The real robot. To change anything, put those lines in a file of your own and launch with
# params_file:=FILE. docs/robot.md says how to find each value.
format: 1
servo:
  port: auto
  id: 1
  baud: 57600
  centre_deg: 180
  reversed: false
# sensor:
#   divider_ohms: 47000
#   ohms_at_10_lux: 10000
#   exponent: 0.7
guard:
  wheel_limit: 0.2
  command_step: 0.01
  timeout: 0.15
  latch_after: 1
  require_arm: true
  require_scan: true
graph:
  autostart: false
