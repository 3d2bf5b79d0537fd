# wifi_field.py in dark_room's walls, with 1 dB of noise.
format: 1
extends: dark_room
field:
  model: wifi_field.py
  beam_deg: 70
sensor:
  noise: 1
  decay_lag: 0
