# A bare 800 lm bulb on a low base, in a white room of 30 m², with `lab`'s flaws and a real lidar's.
format: 1
extends: lab
field:
  model: lamps
source:
  candela: 64
  height: 0.23
  radius: 0.05
  seen_by_lidar: true
room:
  size: 6
  width: 5
  height: 2.6
  wall_reflectance: 0.7
  floor_reflectance: 0.25
  ceiling_reflectance: 0.8
sensor:
  divider_ohms: 2200
  decay_lag: 0.08
  saturation_lux: 2500
  leak: 0.1
lidar:
  enabled: true
  rate_hz: 5
  swept: true
  beams: 208
  beam_spread: 55
  dropout: 0.15
  min_range: 0.16
