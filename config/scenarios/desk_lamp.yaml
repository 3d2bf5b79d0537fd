# `dark_room`, with the bulb on a thin stand. The seed puts it 0.3 to 0.6 m above the sensor.
format: 1
extends: dark_room
source:
  radius: 0.008
draw:
  min_height: 0.53
  max_height: 0.83
