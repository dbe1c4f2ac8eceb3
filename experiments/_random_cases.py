"""Seeded random cases with open ranges, as variations of the example village."""

import numpy as np

import sunvane as sv

SITES = ("sand_point", "greensboro", "miami")
NO_AGEING = {"pv.degradation": 0, "battery.end_of_life_capacity": 1}

_PRICED = ("pv", "turbine", "battery", "converter", "generators.0")


def random_case(seed: int) -> tuple[sv.Case, sv.Table]:
    """Load, prices, limits, components and site all vary. Cases with an even seed age, and some of those grow."""
    random = np.random.default_rng(seed)
    village = sv.Case.example("village")

    def factor(spread: float) -> float:
        return float(spread ** random.uniform(-1, 1))

    scale = factor(8)
    profile_kw = np.roll(village.load.profile_kw, random.choice([0, 0, -6, 3])) * random.uniform(0.7, 1.3, 24)
    changes = {
        "load.profile_kw": scale * profile_kw,
        "load.day_noise": random.choice([0, 0.15]),
        "load.hour_noise": random.choice([0, 0.15]),
        "weather.wind_scale": random.uniform(0.8, 1.4),
        "economics.discount_rate": random.uniform(0.04, 0.14),
        "constraints.max_lpsp": random.choice([0, 0.002, 0.01, 0.03, 0.08]),
        "generators.0.fuel_price": 1.3 * factor(2.2),
        "battery.capacity_kwh": 10 * min(scale, 1),
        "battery.throughput_kwh": 30_000 * min(scale, 1) * factor(2),
    }
    for key, component in zip(
        _PRICED, [village.pv, village.turbine, village.battery, village.converter, *village.generators], strict=True
    ):
        price = component.capital * factor(2)
        if key == "battery":
            price *= min(scale, 1)
            changes["battery.upkeep_per_year"] = price / 100
        changes |= {f"{key}.capital": price, f"{key}.replacement": 0.8 * price}
    if seed % 2:
        changes |= NO_AGEING
    elif random.random() < 0.4:
        changes["load.growth"] = random.uniform(0.01, 0.04)
    case = village.with_changes(changes)
    absent = [{}, {}, {"turbine": None}, {"turbine": None}, {"generators": []}][random.integers(5)]
    return case.with_changes(absent), sv.read_builtin(SITES[random.integers(len(SITES))])
