# From `esc-seeker calibrate`. Give it to robot.launch.py as params_file.
format: 1
servo:
  centre_deg: 177.5
  id: 1
  baud: 57600
  reversed: false
photoresistor:
  lag: 0.062
  dark_lux: 1.0
sensor:
  divider_ohms: 47000.0
  ohms_at_10_lux: 10000.0
  exponent: 0.7
