"""The time to design for three dimensions to order 3, and to refuse a request that is too large."""

import math
import time
from contextlib import suppress

from esc_seeker.errors import InputError
from esc_seeker.estimation import design, sine, trapezoid

UNRELATED = [1, math.sqrt(2), math.sqrt(3)]


def main() -> None:
    for name, dither, order in (
        ("n = 3, m = 3, sines at 7, 11, 17", sine([7, 11, 17]), 3),
        ("n = 3, m = 3, sines at 1, √2, √3", sine(UNRELATED), 3),
        ("n = 3, m = 3, trapezoids at 1, √2, √5", trapezoid([*UNRELATED[:2], math.sqrt(5)]), 3),
        ("n = 3, m = 3, trapezoids at 1, √2, 1 + √2", trapezoid([*UNRELATED[:2], 1 + 2**0.5]), 3),
        ("n = 3, m = 8, the highest order in 3-D", sine(UNRELATED), 8),
        ("n = 3, m = 9, refused", sine(UNRELATED), 9),
    ):
        start = time.perf_counter()
        with suppress(InputError):
            design(dither, order)
        print(f"{name:44} {1e3 * (time.perf_counter() - start):8.2f} ms")


if __name__ == "__main__":
    main()
