# The cell and lamp of the paper's authors, on an open floor. The figures are a fit of the physical
# model to the 91 readings behind the paper's light formula (James-Kavanaugh, McNamee, Wang and
# Nili Ahmadabadi, arXiv:2509.16365). The height is fitted too: they did not record it.
format: 1
extends: dark_room
source:
  candela: 2.83
  height: 0.396
room:
  size: 0
  width: 0
sensor:
  exponent: 0.933
  directivity: 0.935
  leak: 0.138
  divider_ohms: 27000
