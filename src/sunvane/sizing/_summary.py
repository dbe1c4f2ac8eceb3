"""A simulated design, as the keys of result.json."""

from typing import Any

import pandas as pd

from sunvane.sizing._design import Design, strategy_of
from sunvane.sizing.case._case import Case, components_by_size, named_generators
from sunvane.sizing.simulation._peak import peak_check
from sunvane.timeseries import HOURS_PER_YEAR

# HOMER's factors for diesel, as Hossain (2017) lists them, with sulphur at 0.33 % of the fuel.
_POLLUTANTS_KG_PER_LITRE = {
    "co": 6.5e-3,
    "unburned_hydrocarbons": 0.72e-3,
    "particulates": 0.49e-3,
    "so2": 5.29e-3,
    "nox": 58e-3,
}


def design_summary(
    case: Case, design: Design, figures: pd.Series, hourly: pd.DataFrame, payments: pd.DataFrame
) -> dict[str, Any]:
    return {
        "design": design.to_dict(case),
        "dispatch": strategy_of(case, design),
        **_generator_starts(case, hourly),
        **figures.drop([*components_by_size(case), "set_point"], errors="ignore").to_dict(),
        "capital": payments.loc[payments["year"] == 0, "cost"].sum(),
        "excess_fraction": _excess_fraction(figures),
        "peak_load_kw": hourly["load_kw"].max(),
        "peak": peak_check(case, design, hourly),
        "emissions_kg": _emissions_kg(figures),
        "costs": _costs_by_component(case, payments),
        "costs_by_kind": _costs_by_component_and_kind(payments),
    }


def _generator_starts(case: Case, hourly: pd.DataFrame) -> dict[str, float]:
    """In a mean year. The kernel counts them only where they cost something, as that takes time."""
    outputs_kw = hourly.filter(regex=r"generator\d_kw") if len(case.generators) > 1 else hourly[["generator_kw"]]
    starts = (outputs_kw > 0).astype(int).diff().clip(lower=0).mean() * HOURS_PER_YEAR
    return {f"{name}_starts": count for name, count in zip(named_generators(case), starts, strict=False)}


def life_summary(by_year: pd.DataFrame) -> dict[str, Any]:
    lpsp = by_year["assured_lpsp"]
    return {"first_year_lpsp": lpsp.iloc[0], "highest_lpsp": lpsp.max(), "hardest_year": lpsp.idxmax()}


def _excess_fraction(figures: pd.Series) -> float:
    produced_kwh = figures["pv_kwh"] + figures["wind_kwh"] + figures["generator_kwh"]
    if produced_kwh == 0:
        return 0.0
    return figures["excess_kwh"] / produced_kwh


def _emissions_kg(figures: pd.Series) -> dict[str, float]:
    emissions = {"co2": figures["co2_kg"]}
    for pollutant, kg_per_litre in _POLLUTANTS_KG_PER_LITRE.items():
        emissions[pollutant] = kg_per_litre * figures["fuel_litres"]
    return emissions


def _costs_by_component(case: Case, payments: pd.DataFrame) -> dict[str, float]:
    """Present costs, with the fuel apart. A component that the design does without is listed at 0."""
    names = [name for name in ("pv", "turbine", "converter", "battery") if getattr(case, name)]
    if case.generators:
        names += [*named_generators(case), "fuel"]
    payees = payments["component"].mask(payments["kind"] == "fuel", "fuel")
    return dict.fromkeys(names, 0.0) | payments.groupby(payees)["present_cost"].sum().to_dict()


def _costs_by_component_and_kind(payments: pd.DataFrame) -> dict[str, dict[str, float]]:
    return {name: rows.groupby("kind")["present_cost"].sum().to_dict() for name, rows in payments.groupby("component")}
