# A light field fitted by `esc-seeker calibrate`, with the divider to suit it.
format: 1
extends: lab
field:
  w1: 8242.3
  w2: 7.86225
  w3: 447.899
  w4: 0.0
  w5: 0.0
  w6: 1.11015
  min_ohms: 100.0
  max_ohms: 342000.0
sensor:
  divider_ohms: 33000.0
