"""Made-up operations in which stock is scarce, the same for the same seed."""

import numpy as np

from planner.model import Link, Need, Operation, Place, Resource, Stock, Warehouse

STOCK_SHARE = 0.3
CLOSED_SHARE = 0.2
DEFAULT_TASKS = (30, 30)
"""The shortest and longest task, in minutes."""
BOAT = Resource("boat", "reusable")
AMBULANCE = Resource("ambulance", "reusable")
WATER = Resource("water", "consumable")


def scarce_operation(
    warehouses: int,
    places: int,
    seed: int,
    resources: tuple[Resource, ...] = (BOAT, AMBULANCE),
    tasks: tuple[int, int] = DEFAULT_TASKS,
) -> Operation:
    """Every place needs every resource, and every link is given: closed, or 5 to 100 minutes."""
    random = np.random.default_rng(seed)
    stores = tuple(Warehouse(f"w{i}", *_position(random)) for i in range(warehouses))
    sites = tuple(_place(f"p{i}", random) for i in range(places))
    needs: list[Need] = []
    stock: list[Stock] = []
    for resource in resources:
        wanted = [_need(place, resource, tasks, random) for place in sites]
        total = round(STOCK_SHARE * sum(need.quantity for need in wanted))
        held = random.multinomial(total, np.full(warehouses, 1 / warehouses)).tolist()
        needs += wanted
        stock += [Stock(w.id, resource.id, units) for w, units in zip(stores, held, strict=True)]
    return Operation(
        resources=resources,
        warehouses=stores,
        stock=tuple(stock),
        places=sites,
        needs=tuple(needs),
        links=tuple(link for store in stores for link in _links(store, sites, random)),
    )


def _position(random: np.random.Generator) -> tuple[float, float]:
    return round(random.uniform(21.0, 21.4), 5), round(random.uniform(72.6, 73.0), 5)


def _place(name: str, random: np.random.Generator) -> Place:
    priority, children, adults, elderly = random.integers(1, (6, 100, 300, 60)).tolist()
    return Place(name, *_position(random), "", priority, None, children, adults, elderly)


def _need(
    place: Place, resource: Resource, tasks: tuple[int, int], random: np.random.Generator
) -> Need:
    quantity = int(random.integers(1, 11) if resource.reusable else random.integers(100, 2001))
    return Need(place.id, resource.id, quantity, likely=int(random.integers(*tasks, endpoint=True)))


def _links(store: Warehouse, sites: tuple[Place, ...], random: np.random.Generator) -> list[Link]:
    minutes = random.uniform(5, 100, len(sites)).round(1).tolist()
    is_open = (random.random(len(sites)) >= CLOSED_SHARE).tolist()
    return [
        Link(store.id, site.id, *way) for site, *way in zip(sites, is_open, minutes, strict=True)
    ]
