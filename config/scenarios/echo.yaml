# A noise source of 80 dB at 1 m in `dark_room`'s walls, with an RT60 of 0.5 s.
format: 1
extends: dark_room
field:
  kind: sound
  model: echoes
  level_db: 80
source:
  height: 0.3
room:
  rt60: 0.5
sensor:
  noise: 0.5
  decay_lag: 0
