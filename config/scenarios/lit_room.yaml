# `dark_room`, with about 100 lux from ceiling lights and a window.
format: 1
extends: dark_room
room:
  ceiling_lumens: 5500
  window_lumens: 2000
sensor:
  divider_ohms: 1200
