"""Random shapes, and random moves from one shape to another."""

from dataclasses import replace
from itertools import pairwise

from relax.experiments.dice import Dice
from relax.experiments.search.shapes import MOST_CHOICES, Shape, Space, Stair


def random_shape(dice: Dice, space: Space) -> Shape:
    stairs = tuple(_random_stair(dice, space) for _ in range(space.items))
    reach = dice.between(1, max(1, space.items // 2)) * space.levels
    demands = tuple(dice.between(1, reach + 1) for _ in range(space.points))
    return Shape(stairs, demands).mended(space.levels)


def neighbour(dice: Dice, space: Space, shape: Shape) -> Shape:
    """The shape after one random move, or sometimes several."""
    moves = _MOVES + (_LINE_MOVES if space.points > 1 else ())
    while True:
        i = dice.between(0, len(shape.stairs) - 1)
        moved = dice.pick(moves)(dice, space, shape, i).mended(space.levels)
        shape = moved if moved.choices <= MOST_CHOICES else shape
        if dice.chance(0.45):
            return shape


def _random_stair(dice: Dice, space: Space) -> Stair:
    return Stair((dice.between(1, space.levels),), (dice.uniform(),), dice.span(space.points))


def _top(shape: Shape) -> int:
    return max(stair.amounts[-1] for stair in shape.stairs)


def _nudge(dice: Dice, shape: Shape) -> int:
    size = 1 if dice.chance(0.6) else dice.between(1, max(1, _top(shape) // 2))
    return dice.pick((-size, size))


def _added(dice: Dice, space: Space, shape: Shape, stair: Stair) -> Shape:
    """With one more item if there is room, or else with this one in place of another."""
    count = len(shape.stairs)
    return shape.with_stair(count if count < space.items else dice.between(0, count - 1), stair)


def _resize(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    amounts = list(shape.stairs[i].amounts)
    amounts[dice.between(0, len(amounts) - 1)] += _nudge(dice, shape)
    return shape.with_stair(i, replace(shape.stairs[i], amounts=tuple(amounts)))


def _resize_alike(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    """Equal amounts move together. Bad instances tend to be symmetric."""
    chosen, step = dice.pick(shape.stairs[i].amounts), _nudge(dice, shape)
    return shape.rescaled(lambda amount: amount + step * (amount == chosen))


def _move_demand(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    t = dice.between(0, space.points - 1)
    return shape.with_demand(t, shape.demands[t] + _nudge(dice, shape))


def _shift(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    """All amounts and demands from some size up move together, keeping their differences."""
    return shape.shifted(dice.pick((1, *shape.stairs[i].amounts)), _nudge(dice, shape))


def _stretch(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    """The same proportions on another grid. A demand stays just out of reach where it was."""
    top, new_top = _top(shape), dice.between(1, space.levels)
    stretched = shape.rescaled(lambda amount: round(amount * new_top / top))
    demands = (round((demand - 1) * new_top / top) + 1 for demand in shape.demands)
    return Shape(stretched.stairs, tuple(demands))


def _copy(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    return _added(dice, space, shape, shape.stairs[i])


def _renew(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    return _added(dice, space, shape, _random_stair(dice, replace(space, levels=_top(shape))))


def _split_or_join(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    amounts, rises, span = shape.stairs[i].amounts, shape.stairs[i].rises, shape.stairs[i].span
    k = dice.between(0, len(amounts) - 1)
    if len(amounts) > 1 and dice.chance(0.4):
        stair = Stair(amounts[:k] + amounts[k + 1 :], rises[:k] + rises[k + 1 :], span)
    else:
        new = dice.between(1, max(_top(shape), *shape.demands))
        stair = Stair((*amounts, new), (*rises, rises[k] * dice.uniform()), span)
    return shape.with_stair(i, stair)


def _reprice(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    rises = list(shape.stairs[i].rises)
    k, reach = dice.between(0, len(rises) - 1), dice.pick((1, 0.1, 0.01))
    rises[k] = abs(rises[k] + reach * (dice.uniform() - 0.5))
    return shape.with_stair(i, replace(shape.stairs[i], rises=tuple(rises)))


def _match_price(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    """Give an item about the cost per unit of another. Near ties are where methods go wrong."""
    stair, other = shape.stairs[i], dice.pick(shape.stairs)
    price = sum(other.rises) / other.amounts[-1] * dice.pick((0.99, 1, 1.01))
    rises = tuple(price * (high - low) for low, high in pairwise((0, *stair.amounts)))
    return shape.with_stair(i, replace(stair, rises=rises))


def _move_end(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    kept, new = dice.pick(shape.stairs[i].span), dice.between(1, space.points)
    return shape.with_stair(i, replace(shape.stairs[i], span=(min(kept, new), max(kept, new))))


def _mirror(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    first, last = (space.points + 1 - end for end in reversed(shape.stairs[i].span))
    return _added(dice, space, shape, replace(shape.stairs[i], span=(first, last)))


def _move_end_alike(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    """Items with the same amounts all get one new span."""
    moved = _move_end(dice, space, shape, i).stairs[i]
    stairs = (
        replace(s, span=moved.span) if s.amounts == moved.amounts else s for s in shape.stairs
    )
    return Shape(tuple(stairs), shape.demands)


def _slide(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    """Drop one point and repeat another, which makes room beside a point that matters."""
    old = list(range(1, space.points + 1))
    old.remove(dice.pick(old))
    old = sorted([*old, dice.pick(old)])
    stairs = []
    for stair in shape.stairs:
        served = [t for t, was in enumerate(old, 1) if stair.span[0] <= was <= stair.span[1]]
        stairs.append(replace(stair, span=(served[0], served[-1])) if served else stair)
    return Shape(tuple(stairs), tuple(shape.demands[was - 1] for was in old))


def _symmetrise(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    """Mirror an item, and with it the demands of one half of the line."""
    half = shape.demands[:: dice.pick((1, -1))]
    demands = tuple(half[min(t, space.points - 1 - t)] for t in range(space.points))
    return _mirror(dice, space, Shape(shape.stairs, demands), i)


def _just_out_of_reach(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    """A demand that a few items miss by one unit, which rules out the most for the least."""
    t = dice.between(*shape.stairs[i].span)
    serving = [stair for stair in shape.stairs if stair.span[0] <= t <= stair.span[1]]
    few = (dice.pick(dice.pick(serving).amounts) for _ in range(dice.between(0, 3)))
    return shape.with_demand(t - 1, sum(few) + 1)


def _meet_demand(dice: Dice, space: Space, shape: Shape, i: int) -> Shape:
    """An item that covers one point alone. The LP buys only the part of it that is missing."""
    t, stair = dice.between(1, space.points), shape.stairs[i]
    span = dice.between(1, t), dice.between(t, space.points)
    return _added(dice, space, shape, Stair((shape.demands[t - 1],), (sum(stair.rises),), span))


_MOVES = (
    *(_resize, _resize, _resize_alike, _move_demand, _shift, _stretch),
    *(_copy, _renew, _split_or_join, _reprice, _match_price),
)
_LINE_MOVES = (
    *(_move_end, _move_end_alike, _move_demand, _mirror, _slide, _symmetrise),
    *(_just_out_of_reach, _meet_demand),
)
