"""Writing one row as a stage of a design file."""

from collections.abc import Iterator
from math import ceil, inf

import numpy as np

from gearcad.housing.sizes import planet_bearings
from gearcad.parts.bores import stock_diameter
from gearcad.spec.catalogues.hardware import catalogue
from gearcad.stages.cylindrical.carrier import dowel_in
from gearcad.stages.cylindrical.search.geometry import Geometry
from gearcad.stages.cylindrical.search.ranges import PLANETS, Ranges
from gearcad.stages.cylindrical.search.seats import THINNEST_INSERTED_SHAFT, largest_hexagon
from gearcad.stages.protocol import StageRating
from gearcad.stages.search.space import StageTable
from gearcad.train.involute_stage import InvoluteStage
from gearcad.train.stage import chosen

_SOCKETS = "pin sockets of"
_MOST_THICKENING = 2.0
_STOCK_STEP = 1.0  # mm of each socket that a pin of a stock length may leave empty


def row_table(geometry: Geometry) -> StageTable:
    """Return the one row of `geometry` at its greatest widths."""
    space, rows = geometry.space, geometry.rows
    gears = {}
    module = rows[0].item()
    for name, gear in geometry.gears.items():
        table = gears[name] = {"teeth": rows[name].item(), "shift": np.asarray(gear.shift).item() + 0.0}
        if (own := rows[space.group_of[name]].item()) != module:
            table["module"] = own
        if gear.internal and space.gear(name).outer_diameter_ratio:
            table["outer_diameter"] = geometry.backs[name].item()
        elif (
            not gear.internal
            and geometry.stated_bore(name) is not None
            and not any(space.sample.gears[other].bore for other in space.graph.sharing_bore(name))
        ):
            table["bore"] = geometry.backs[name].item()
    keys = {"module": module, "planets": rows[PLANETS].item() if space.graph.carriers else None}
    table = space.stage_table(keys, gears)
    widest = {
        plane: space.widths(plane, rows[space.group_of[own[0].pinion.name]].item())[1]
        for plane, own in space.planes.items()
    }
    set_widths(table, space, widest)
    return table


def set_widths(table: StageTable, space: Ranges, widths: dict[int, float]) -> None:
    table["face_width"] = first = float(next(iter(widths.values())))
    for name, gear in space.graph.gears.items():
        own = float(widths.get(gear.planes.start, first))
        table["gears"][name]["face_width"] = own if own != first and len(gear.planes) == 1 else None


def thicken_shaft(table: StageTable, geometry: Geometry, stage: InvoluteStage, link: str, crushed: bool) -> None:
    """Where the bore is free, give a planet the thickest pin that it can take, and a gear its strongest shaft.

    Where a flat is `crushed`, the bore becomes a hexagon.
    """
    if link in stage.graph.carriers and crushed and "bore" not in table.get("carrier", {}):
        table["carrier"] = {**table.get("carrier", {}), "bore": _hexagon(chosen(stage.spec.carrier.bore).diameter)}
    gears = [gear.name for gear in stage.graph.gears_on(link) if not gear.internal]
    if not gears or geometry.stated_bore(gears[0]) is not None:
        return
    gear = table["gears"][gears[0]]
    widest = geometry.widest_bore(gears[0]).item()
    if stage.graph.links[link].orbits:
        gear["bore"] = widest
    elif stage.material(gears[0]).metal or widest < THINNEST_INSERTED_SHAFT:
        gear["bore"] = 0
    else:
        gear["bore"] = _hexagon(widest) if crushed else {"diameter": float(stock_diameter(widest)), "shape": "d-flat"}


def _hexagon(across_corners: float) -> dict[str, object]:
    return {"diameter": float(largest_hexagon(across_corners)), "shape": "hexagon"}


def _usage_at(rating: StageRating, place: str) -> float:
    return max((limit.usage for limit in rating.limits if limit.place.startswith(place)), default=0.0)


def wider_faces(table: StageTable, geometry: Geometry, rating: StageRating) -> StageTable:
    """Return the change that a single plane needs once mending a later stage has given it a little more torque."""
    usage, space = max(_usage_at(rating, "root of"), _usage_at(rating, "flank of")), geometry.space
    if usage <= 1 or len(space.planes) > 1:
        return {}
    widest = float(space.widths(next(iter(space.planes)), geometry.coarsest.item())[1])
    return {"face_width": min(ceil(10 * usage * table["face_width"]) / 10, widest)}


def thicker_dowels(table: StageTable, geometry: Geometry, stage: InvoluteStage, rating: StageRating) -> StageTable:
    """Return the change that puts planets without bearings on thicker dowels, if those bend or crush their sockets."""
    growth = max(_usage_at(rating, "pin of") ** (1 / 3), _usage_at(rating, _SOCKETS))
    planet = next((name for name, node in stage.graph.gears.items() if node.link.orbits), None)
    if growth <= 1 or not planet or stage.spec.gears[planet].bearing or geometry.stated_bore(planet) is not None:
        return {}
    fit, present = stage.spec.printer.running_fit, dowel_in(chosen(stage.spec.gears[planet].bore).diameter) or inf
    sizes = [
        size for size in catalogue()["dowels"]["diameters"] if present < size <= geometry.widest_bore(planet) - fit
    ]
    if not sizes:
        return {}
    bore = round(next((size for size in sizes if size >= growth * present), sizes[-1]) + fit, 6)
    return {"gears": {**table["gears"], planet: {**table["gears"][planet], "bore": bore}}}


def thicker_plates(table: StageTable, stage: InvoluteStage, rating: StageRating) -> StageTable:
    """Return the change that gives the pins of a cage deeper sockets, if those bear too much and may change."""
    usage = _usage_at(rating, _SOCKETS)
    if not 1 < usage <= _MOST_THICKENING or "plate_thickness" in table.get("carrier", {}):
        return {}
    thickness = ceil(5 * usage * (chosen(stage.spec.carrier.plate_thickness) + _STOCK_STEP)) / 5
    return {"carrier": {**table.get("carrier", {}), "plate_thickness": thickness}}


def bearing_changes(
    table: StageTable, geometry: Geometry, stage: InvoluteStage, rating: StageRating
) -> Iterator[StageTable]:
    """Yield a single plane of planets made wider: for a longer bore, for two of the best bearings, or for a bush."""
    space, housing = geometry.space, chosen(geometry.space.requirement.housing)
    weak = [limit for limit in rating.limits if limit.mode.startswith("bearing-") and limit.usage > 1 and limit.parts]
    planets = [name for name, node in stage.graph.gears.items() if node.link.orbits]
    lacking = [name for name in planets if stage.material(name).metal and not stage.spec.gears[name].bearing]
    if not (weak or lacking) or len(space.planes) > 1:
        return
    planet = lacking[0] if lacking else stage.graph.gears_on(weak[0].parts[0])[0].name
    widest, bore = (
        float(space.widths(next(iter(space.planes)), stage.gears[planet].module)[1]),
        geometry.widest_bore(planet).item(),
    )

    def widened(width: float, **keys: object) -> StageTable:
        gears = {**table["gears"], planet: {**table["gears"][planet], **keys}}
        return {**table, "face_width": max(table["face_width"], min(ceil(10 * width) / 10, widest)), "gears": gears}

    if not (stage.spec.gears[planet].bearing or lacking):
        yield widened(1.02 * table["face_width"] * max(limit.usage for limit in weak))
        return
    if found := next((own for own in planet_bearings(housing, (widest - 0.7) / 2) if own.outside <= bore), None):
        yield widened(2 * found.width + 0.7)
    elif found := next((own for own in planet_bearings(housing, widest) if own.outside <= bore), None):
        yield widened(found.width)
    bushes = planet_bearings(housing.model_copy(update={"bearings": "bush"}), widest)
    if not space.states_bearings and (found := next((own for own in bushes if own.outside <= bore), None)):
        yield widened(found.width, bearing=found.name)
