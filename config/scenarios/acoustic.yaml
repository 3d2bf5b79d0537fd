# The paper's sound example: a monopole of 80 dB at 1 m, with an ideal robot.
format: 1
extends: paper
field:
  kind: sound
source:
  x: 3
  y: 3
