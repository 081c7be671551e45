"""A heap of offers, with the largest gain first."""

from facloc.compiling import Records, inner, record

OFFER = record("gain", indices="giver taker")


@inner
def sink_offer(offers: Records, parent: int, count: int) -> None:
    """Restore a heap of offers, largest gain first, below `parent`."""
    gain, giver, taker = offers[parent].gain, offers[parent].giver, offers[parent].taker
    while 2 * parent + 1 < count:
        child = 2 * parent + 1
        if child + 1 < count and offers[child + 1].gain > offers[child].gain:
            child += 1
        if offers[child].gain <= gain:
            break
        offers[parent] = offers[child]
        parent = child
    offers[parent].gain, offers[parent].giver, offers[parent].taker = gain, giver, taker


@inner
def heap_up(offers: Records, count: int) -> None:
    """Make a heap of the first `count` offers."""
    for parent in range(count // 2 - 1, -1, -1):
        sink_offer(offers, parent, count)
