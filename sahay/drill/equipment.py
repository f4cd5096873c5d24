"""Made-up tags and vehicles for an operation that has none, so that the drill has sensors."""

from itertools import count

from msgspec.structs import replace

from planner.model import Operation, Stock, Tag, Vehicle

MAX_EQUIPPED_WAREHOUSES = 8
PALLETS_A_LOT = 4
VEHICLES_A_LOT = 2
MAX_VEHICLES = 24
# GS1 keeps this company prefix for examples.
PALLET_URI = "urn:epc:id:sgtin:0614141.999999.{}"


def equipped(operation: Operation) -> Operation:
    """The same stock in the same warehouses, with some of it on pallets or on wheels."""
    if operation.tags or operation.vehicles:
        return operation
    warehouses = [warehouse.id for warehouse in operation.warehouses[:MAX_EQUIPPED_WAREHOUSES]]
    reusable = {resource.id for resource in operation.resources if resource.reusable}
    serials = count(1)
    vehicles = [Vehicle(f"van-{next(serials)}", warehouse, "Van") for warehouse in warehouses]
    tags: list[Tag] = []
    stock: list[Stock] = []
    for lot in operation.stock:
        taken = 0
        if lot.warehouse in warehouses and lot.available_at <= 0:
            if lot.resource in reusable:
                taken = min(lot.quantity, VEHICLES_A_LOT, MAX_VEHICLES - len(vehicles))
                names = (f"{lot.resource}-{next(serials)}" for _ in range(taken))
                vehicles += [Vehicle(name, lot.warehouse, resource=lot.resource) for name in names]
            elif each := lot.quantity // PALLETS_A_LOT:
                taken = each * PALLETS_A_LOT
                uris = (PALLET_URI.format(next(serials)) for _ in range(PALLETS_A_LOT))
                tags += [Tag(uri, lot.resource, each, lot.warehouse) for uri in uris]
        stock.append(replace(lot, quantity=lot.quantity - taken))
    return replace(operation, stock=tuple(stock), tags=tuple(tags), vehicles=tuple(vehicles))
