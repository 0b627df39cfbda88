"""Walks over the graph of what uses what. None recurses, since a chain can be thousands of cells long."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from .expressions import Address


def reachable(starts: Iterable[Address], onward: Callable[[Address], Iterable[Address]]) -> set[Address]:
    seen = set(starts)
    waiting = list(seen)
    while waiting:
        for address in onward(waiting.pop()):
            if address not in seen:
                seen.add(address)
                waiting.append(address)
    return seen


def in_dependency_order(uses: Mapping[Address, Sequence[Address]]) -> tuple[list[Address], set[Address]]:
    """The keys with each one after those it uses, as far as cycles allow, and the keys that lie on a cycle.

    This is Tarjan's algorithm for strongly connected components.
    """
    order: list[Address] = []
    cyclic: set[Address] = set()
    index: dict[Address, int] = {}
    lowest: dict[Address, int] = {}
    open_nodes: list[Address] = []

    def close(node: Address) -> None:
        component = [open_nodes.pop()]
        while component[-1] != node:
            component.append(open_nodes.pop())
        for member in component:
            del lowest[member]
        if len(component) > 1 or node in uses[node]:
            cyclic.update(component)
        order.extend(component)

    for root in uses:
        path = [] if root in index else [(root, iter(uses[root]))]
        while path:
            node, onward = path[-1]
            if node not in index:
                index[node] = lowest[node] = len(index)
                open_nodes.append(node)
            for used in onward:
                if used in lowest:
                    lowest[node] = min(lowest[node], lowest[used])
                elif used in uses and used not in index:
                    path.append((used, iter(uses[used])))
                    break
            else:
                path.pop()
                if lowest[node] == index[node]:
                    close(node)
                else:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[node])
    return order, cyclic
