"""A binary heap in two arrays, for the compiled searches. Its entries are at 1 to `size`."""

from numba import njit

from routes.geometry import Floats, Ints


@njit(cache=True)
def push(costs: Floats, items: Ints, size: int, cost: float, item: int) -> int:
    """Returns the new size."""
    at = size + 1
    while at > 1 and costs[at // 2] > cost:
        costs[at], items[at] = costs[at // 2], items[at // 2]
        at //= 2
    costs[at], items[at] = cost, item
    return size + 1


@njit(cache=True)
def pop(costs: Floats, items: Ints, size: int) -> int:
    """Takes out the cheapest item. The caller lowers the size by one."""
    cheapest, at = items[1], 1
    while 2 * at < size:
        child = 2 * at + (2 * at + 1 < size and costs[2 * at + 1] < costs[2 * at])
        if costs[child] >= costs[size]:
            break
        costs[at], items[at] = costs[child], items[child]
        at = child
    costs[at], items[at] = costs[size], items[size]
    return cheapest
