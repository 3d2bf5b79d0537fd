# `dark_room`, with a decoy a quarter as strong. The seed puts it 1 to 3 m from the start.
format: 1
extends: dark_room
sources:
  decoy:
    decoy: true
    candela: 16
    radius: 0.05
    seen_by_lidar: true
draw:
  decoys: true
