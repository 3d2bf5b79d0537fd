# Light, with the room, the lamp and the robot's flaws drawn from run.seed. docs/fields.md has the
# ranges. A key that you set keeps your value.
format: 1
extends: dark_room
room:
  min_obstacles: 0
  max_obstacles: 5
draw:
  world: true
  min_height: 0.23
  max_height: 0.83
