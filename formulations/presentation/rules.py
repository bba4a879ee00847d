"""An instance's rules in words, for a report."""

from formulations.model.instance import Instance
from formulations.model.vehicle import Vehicle
from pareto.fronts.wording import figure


def rules_of(instance: Instance) -> list[str]:
    rules = [
        f"{_orders(instance)} {_routes(instance)}",
        *_stops(instance),
        "Emissions are those of driving on a level road at a steady speed. Standing burns nothing.",
        instance.emission_basis,
        *_times(instance),
    ]
    if instance.stations:
        rules.append(
            f"Vehicles start full and may refill at {len(instance.stations)} stations, "
            f"at most {instance.stations_in_a_row} in a row, with no queue."
        )
    if instance.left_out:
        rules.append(f"These customers are left out: {', '.join(instance.left_out)}.")
    return rules


def day_of(instance: Instance, vehicle: Vehicle) -> str:
    """The rules that are this vehicle's own."""
    rules = [f"from {instance.depot_of(vehicle).name}"] * bool(instance.other_depots)
    rules += ["free departure"] * vehicle.leaves_freely
    if vehicle.max_shift_h:
        rules.append(f"at most {vehicle.max_shift_h:g} h")
    if vehicle.max_km:
        rules.append(f"at most {vehicle.max_km:g} km")
    if vehicle.break_min:
        rules.append(
            f"{vehicle.break_min:g} min of break per {vehicle.break_after_h:g} h of driving"
        )
    if vehicle.reloads:
        rules.append(f"up to {vehicle.reloads} reload{'s' * (vehicle.reloads > 1)}")
    return ", ".join(rules + ["no return"] * (not vehicle.returns))


def _orders(instance: Instance) -> str:
    customers = instance.customers
    kg = sum(stop.demand_kg for stop in customers)
    wants = f" want {figure(kg)} kg in all, and" * bool(kg)
    optional = sum(stop.skip_cost is not None for stop in customers)
    skips = f", unless left out at a price, as {optional} of them may be" * bool(optional)
    return f"{len(customers)} customers{wants} are each served once{skips}."


def _routes(instance: Instance) -> str:
    fleet = instance.active_vehicles
    depot = "its own depot" if instance.other_depots else instance.depot.name
    if all(vehicle.returns and not vehicle.reloads for vehicle in fleet):
        return f"Every vehicle makes one trip, from {depot} and back."
    words = f"Every vehicle starts at {depot}."
    if any(vehicle.reloads for vehicle in fleet):
        words += " A reload there does not refill a tank or a battery."
    if not all(vehicle.returns for vehicle in fleet):
        words += " A route with no return ends at its last customer."
    return words


def _stops(instance: Instance) -> list[str]:
    customers, rules = instance.customers, []
    if kg := sum(stop.pickup_kg for stop in customers):
        order = ", after all of a trip's deliveries" * instance.backhauls
        rules.append(f"Vehicles also collect {figure(kg)} kg{order}.")
    if count := sum(bool(stop.vehicles) for stop in customers):
        rules.append(f"At {count} of the stops, only some vehicles are admitted.")
    if count := sum(bool(stop.release_min) for stop in customers):
        rules.append(f"For {count} of the stops, loading must wait until the goods are ready.")
    if instance.missing_roads().any():
        rules.append("Some places have no road between them, and no plan drives there.")
    return rules


def _times(instance: Instance) -> list[str]:
    soft, rules = instance.soft_windows, []
    if soft:
        rules.append(
            f"Windows may be missed: a minute early costs {soft.early_cost_per_min:g} and a minute "
            f"late {soft.late_cost_per_min:g}."
        )
    elif any(stop.latest_min is not None for stop in instance.customers):
        rules.append("Every window is kept. A vehicle that is early waits.")
    if count := sum(len(stop.windows) > 1 for stop in instance.customers):
        rules.append(f"At {count} of the stops, a second window applies once the first has closed.")
    free = [vehicle.leaves_freely for vehicle in instance.active_vehicles]
    if any(free):
        rules.append(
            f"Vehicles{' with free departure' * (not all(free))} start at any time in the depot's "
            "hours, and are paid from the start of loading."
        )
    if not all(free):
        late = ", or just in time for their first customer" * instance.may_leave_late
        rules.append(
            f"{'The others' if any(free) else 'Vehicles'} leave when the depot opens{late}."
        )
    if any(vehicle.break_min for vehicle in instance.active_vehicles):
        rules.append("Breaks are paid, and are taken at a stop. One on arrival may fill a wait.")
    return rules
