"""How bright each tile of a room is, once the light has bounced between matt surfaces."""

import math

import numpy as np
from numpy.typing import NDArray

from esc_seeker.fields.optics import Lamp, shade_share
from esc_seeker.fields.surfaces import Array, Blocks, Tiles, are_clear

_BALANCINGS = 4
_MOST_BOUNCES = 200
_LEFT_OVER = 1e-3  # bouncing stops when a bounce adds this share of the light


def lamp_light(tiles: Tiles, blocks: Blocks, lamp: Lamp, place: Array) -> Array:
    """The lux on each tile, straight from a lamp at `place`."""
    to_lamp = place - tiles.centres
    squares = (to_lamp**2).sum(axis=1) + np.float32(1e-6)
    distances = np.sqrt(squares)
    facing = np.maximum((to_lamp * tiles.normals).sum(axis=1), 0) / distances
    lux: Array = facing / (squares + tiles.areas / math.tau)
    if blocks.rows:
        lux *= are_clear(blocks.local(place[None]), blocks.local(tiles.centres))
    # The tiles surround the lamp, so together they take all of its light.
    lux *= lamp.candela * 4 * math.pi / max(float(lux @ tiles.areas), math.pi)
    if lamp.shade is not None:
        lux *= shade_share(to_lamp[:, 2] / distances, lamp.shade)
    return lux


def glow_light(tiles: Tiles, blocks: Blocks, glow: Tiles, lumens: Array) -> Array:
    """The lux on each tile, straight from the glowing ones."""
    shares = _exchange(glow, tiles)
    if blocks.rows:
        starts, ends = blocks.local(glow.centres), blocks.local(tiles.centres)
        shares *= are_clear(starts[..., None], ends[:, :, None])
    lux: Array = (lumens / np.maximum(shares @ tiles.areas, 0.25)) @ shares
    return lux


def bounced(
    tiles: Tiles, reflectances: Array, groups: NDArray[np.intp], blocks: Blocks, lux: Array
) -> Array:
    """The lumens that leave each m² of each tile. The tiles of a group share their view."""
    exchange = _exchange(tiles, tiles)
    if blocks.rows:
        exchange *= _mutually_clear(tiles, groups, blocks)
    # Scale rows and columns alike until every tile sees one whole hemisphere. Light is then
    # neither lost nor made, however coarse the tiles are.
    scales = np.ones_like(tiles.areas)
    for _ in range(_BALANCINGS):
        seen = np.maximum(exchange @ (scales * tiles.areas), 0.25)
        scales = np.sqrt(scales / seen)
    weights = scales * tiles.areas
    gains = reflectances / np.maximum(exchange @ weights, 0.25)
    bounce = reflectances * lux
    leaving: Array = bounce.copy()
    for _ in range(_MOST_BOUNCES):
        bounce = gains * (exchange @ (weights * bounce))
        leaving += bounce
        if bounce @ tiles.areas <= _LEFT_OVER * (leaving @ tiles.areas):
            break
    return leaving


def _exchange(senders: Tiles, takers: Tiles) -> Array:
    """cos cos / π r² for each pair, softened where they are as near as they are large."""
    a, b = senders.centres, takers.centres
    one_a, one_b = np.ones((len(a), 1), np.float32), np.ones((len(b), 1), np.float32)

    def column(values: Array) -> Array:
        sums: Array = values.sum(axis=1, keepdims=True)
        return sums

    soft_a, soft_b = (each.areas[:, None] / (4 * math.pi) for each in (senders, takers))
    squares = np.hstack([-2 * a, column(a * a) + soft_a, one_a]) @ (
        np.hstack([b, one_b, column(b * b) + soft_b]).T
    )
    ahead = np.hstack([senders.normals, -column(senders.normals * a)]) @ np.hstack([b, one_b]).T
    back = np.hstack([a, one_a]) @ np.hstack([takers.normals, -column(takers.normals * b)]).T
    exchange: Array = np.maximum(ahead, 0, out=ahead)
    exchange *= np.maximum(back, 0, out=back)
    squares *= squares
    squares *= math.pi
    exchange /= squares
    return exchange


def _mutually_clear(tiles: Tiles, groups: NDArray[np.intp], blocks: Blocks) -> NDArray[np.bool_]:
    """From one tile of each group, the one nearest the group's middle."""
    _, groups = np.unique(groups, return_inverse=True)
    sums = [np.bincount(groups, axis) for axis in tiles.centres.T]
    middles = np.column_stack(sums) / np.bincount(groups)[:, None]
    order = np.lexsort((((tiles.centres - middles[groups]) ** 2).sum(axis=1), groups))
    chosen = order[np.unique(groups[order], return_index=True)[1]]
    local = blocks.local(tiles.centres[chosen])
    clear = np.ones((len(chosen), len(chosen)), dtype=bool)
    for block in range(local.shape[1]):
        points = local[:, block : block + 1]
        # Two points above a block see each other.
        low = np.flatnonzero(points[2, 0] < 1)
        clear[low] &= are_clear(points[:, :, low, None], points[:, :, None])
    clear &= clear.T
    return clear[groups][:, groups]
