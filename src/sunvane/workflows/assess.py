"""`sunvane assess`."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane._files import write_csv
from sunvane.assessment import Shear, SiteWind, Uncertainty, _climate, _long_term, fit_all, profile_of, yearly_energy
from sunvane.generation import Curve, catalogue
from sunvane.plots import plot_correlation, plot_distributions, plot_means, plot_rose
from sunvane.resource import weibull
from sunvane.results import print_table
from sunvane.timeseries import Table, coverage_of, one_station, resample
from sunvane.workflows.inputs import DataConfig, SiteConfig, TurbineConfig, load_table
from sunvane.workflows.output import Run, recording

_USUAL_HEIGHT, _USUAL_HUB = 10.0, 30.0  # m
_FIT_COLUMNS = {
    "shape": "shape",
    "scale": "scale",
    "ks": "KS",
    "ad": "AD",
    "chi2": "χ²",
    "power_density_error": "W/m² off by",
}
_HEIGHT_COLUMNS = {
    "mean_speed": "mean m/s",
    "most_probable_speed": "likeliest",
    "speed_of_most_energy": "of most energy",
}
_HEIGHT_COLUMNS |= {
    "air_density": "kg/m³",
    "power_density": "W/m²",
    "energy_density": "kWh/m²/yr",
    "wind_class": "class",
}
_TURBINE_COLUMNS = {"rated_kw": "kW", "hub_height": "hub m", "capacity_factor": "capacity factor"}
_TURBINE_COLUMNS |= {"p50_kwh": "P50 kWh/yr", "p90_kwh": "P90 kWh/yr"}


@dataclass
class ReferenceConfig(DataConfig):
    method: str = "linear"
    period: str = "day"
    coverage: float = 0.9


@dataclass
class Config:
    data: DataConfig
    site: SiteConfig
    heights: list[float]
    shear: Shear
    air_density: float | None
    calm: float
    sectors: int
    reference: ReferenceConfig
    turbines: list[str] | None
    turbine: TurbineConfig
    losses: float
    uncertainty: Uncertainty
    out: str | None
    seasons: dict[str, list[int]] = field(default_factory=dict)


def run(config: Config) -> None:
    if not all(1 <= height <= 300 for height in config.heights) or not 1 <= config.sectors <= 72 or config.calm < 0:
        raise SunvaneError("heights must lie between 1 and 300 m, sectors between 1 and 72, and calm at 0 m/s or more.")
    with recording("assess", config, track=False) as record:
        table = one_station(load_table(config.data, config.site)).measured()
        has_wind, has_sun = (
            table.frame.filter(names).notna().any(axis=None) for names in (["wind_speed"], ["ghi", "irradiation"])
        )
        if not (has_wind or has_sun):
            raise SunvaneError("The data have neither wind_speed nor radiation. `sunvane inspect` shows what was read.")
        record.result |= {"step": table.step, "site": vars(table.site), "data_hash": table.digest()}
        if has_wind:
            _assess_wind(config, table, record)
        if has_sun:
            _assess_sun(table, record)


def _assess_wind(config: Config, table: Table, record: Run) -> None:
    if (height := config.data.wind_height or table.wind_height) is None:
        warn(f"The wind is taken to be at {_USUAL_HEIGHT:g} m. If not, add data.wind_height=METRES.")
    height = height or _USUAL_HEIGHT
    wind = SiteWind(table, profile_of(table.frame, height, config.shear), config.air_density)
    wind.check(config.calm)
    speeds, result = wind.records["wind_speed"], record.result
    measured = pd.DataFrame({"wind_speed": speeds, "power_density": wind.power_density(height)})
    result |= {"height": height, "rows": len(speeds), **coverage_of(table, "wind_speed"), "mean_speed": speeds.mean()}
    result |= {"power_density": measured["power_density"].mean(), "shear": vars(wind.profile)}
    print(f"\nMean speed {speeds.mean():.2f} m/s at {height:g} m, from {len(speeds):,} rows by {table.step}, ", end="")
    print(f"{speeds.index[0]:%Y-%m-%d} to {speeds.index[-1]:%Y-%m-%d}, with {result['coverage']:.1%} coverage.")

    means = _climate.means(measured, table.step_hours, config.seasons or _climate.SEASONS)
    for name, rows in means.items():
        _keep(record, f"by_{name}", rows)
    plot_means(means, height, record.folder / "means.png")
    _show("By season", means["season"], {"wind_speed": "m/s", "power_density": "W/m²", "coverage": "coverage"})
    _keep_rose(config, wind, record)

    fits, histogram, distributions = fit_all(speeds.to_numpy(), config.calm, wind.density(height).mean())
    shape, scale = fits.loc["weibull", ["shape", "scale"]]
    result |= {
        "weibull": {"k": shape, "c": scale},
        "calm_share": histogram.calm_share,
        "resolution": histogram.resolution,
    }
    _keep(record, "distributions", fits.rename_axis("distribution"))
    plot_distributions(
        histogram, {name: distributions[name] for name in fits.index}, record.folder / "distributions.png"
    )
    _show(f"Distributions, the best first; {histogram.calm_share:.1%} calms", fits, _FIT_COLUMNS)

    years = max(len(speeds) * table.step_hours / 8766, 0.1)
    if config.reference.is_given:
        years = _correct(config.reference, wind, years, record)
    levels = sorted({height, *config.heights})
    by_height = pd.DataFrame([wind.at(level, shape, scale) for level in levels], pd.Index(levels, name="height"))
    _keep(record, "by_height", by_height)
    profile = wind.profile
    law = f"exponent {profile.exponent:.3f}" if profile.law == "power" else f"roughness {profile.roughness:.3g} m"
    _show(f"By height in m, with shear {law} ({profile.source})", by_height.rename("{:g}".format), _HEIGHT_COLUMNS)
    turbines = _turbines(config, wind, years, result["weibull"])
    _keep(record, "turbines", turbines)
    _show(
        f"Turbines, after {config.losses:.0%} losses",
        turbines.astype({"rated_kw": str, "hub_height": str}),
        _TURBINE_COLUMNS,
    )


def _keep_rose(config: Config, wind: SiteWind, record: Run) -> None:
    speeds, directions = wind.records["wind_speed"], wind.records.get("wind_direction")
    if directions is not None and "wind_direction" in (flagged := wind.table._provenance.flagged):
        # A vane that stuck for months would own the rose.
        directions = directions.mask(wind.records["time"].isin(flagged["wind_direction"]))
        warn("The flagged directions are left out of the rose and of wind.tab.")
    if directions is not None and directions[speeds > config.calm].isna().all():
        directions = None
    shares = _climate.rose(speeds, directions, 1 if directions is None else config.sectors, config.calm)
    text = _climate.wasp_table(shares, wind.table.site, wind.profile.height)
    (record.folder / "wind.tab").write_text(text, encoding="ascii")
    if directions is not None:
        middles = shares.index.to_numpy() - 0.5
        sectors = {"share": shares.sum(), "mean_speed": middles @ shares / shares.sum()}
        sectors["energy_share"] = middles**3 @ shares / (middles**3 @ shares).sum()
        _keep(record, "rose", pd.DataFrame(sectors).rename_axis("direction"))
        plot_rose(shares, record.folder / "rose.png")


def _correct(reference: ReferenceConfig, wind: SiteWind, years: float, record: Run) -> float:
    """Take the wind to the long term, and return the years of record that its mean is now worth."""
    if reference.method not in _long_term.METHODS:
        raise SunvaneError(
            f"Unknown reference.method {reference.method!r}. Choose from {', '.join(_long_term.METHODS)}."
        )
    series = load_table(reference, SiteConfig(), key="reference")
    found, pairs = _long_term.correct(wind.table, series, reference.period, reference.coverage)
    mean = found[reference.method]["mean_speed"]
    wind.correction = mean / float(wind.weights @ wind.records["wind_speed"])
    record.result["long_term"] = found | {"method": reference.method, "mean_speed": mean, "correction": wind.correction}
    plot_correlation(pairs, {name: found[name] for name in _long_term.METHODS}, record.folder / "long_term.png")
    print(f"\nLong-term mean {mean:.2f} m/s, from {found['reference_years']:.1f} years of the reference ", end="")
    print(f"(R² {found['r2']:.2f} by {found['period']}). The figures below are corrected to it.")
    return 1 / (found["r2"] / found["reference_years"] + (1 - found["r2"]) / years)


def _turbines(config: Config, wind: SiteWind, years: float, fit: dict[str, float]) -> pd.DataFrame:
    own = config.turbine.curve()
    names = (list(catalogue()) if own is None else []) if config.turbines is None else config.turbines
    curves = {name: Curve(model=name, hub_height=config.turbine.hub_height) for name in names}
    curves |= {own.model or "yours": own} if own else {}
    speeds, rows = wind.hours, {}
    for name, curve in curves.items():
        hub = curve.figures.get("hub_height", _USUAL_HUB)
        density = (
            wind.density(hub).to_numpy() if len(speeds) == len(wind.records) else np.array(wind.density(hub).mean())
        )
        at_hub, weights = (
            speeds.to_numpy() * wind.correction * wind.profile.lift(hub),
            _climate.seasonal_weights(speeds),
        )
        energy = yearly_energy(
            curve, at_hub, weights, density, config.losses, config.uncertainty, years, hub / wind.profile.height
        )
        rows[name] = {"hub_height": hub} | energy
        if "rated_speed" in (figures := curve.figures):
            scale = fit["c"] * wind.correction * wind.profile.lift(hub)
            limits = (figures[key] for key in ("cut_in", "rated_speed", "cut_out"))
            rows[name]["weibull_capacity_factor"] = float(weibull.capacity_factor(fit["k"], scale, *limits))
    if not rows:
        raise SunvaneError("turbines is empty. Name some from the catalogue, or leave it null.")
    return pd.DataFrame(rows).T.sort_values("capacity_factor", ascending=False).rename_axis("turbine")


def _assess_sun(table: Table, record: Run) -> None:
    radiation = replace(table, frame=table.frame.filter(["time", "ghi", "irradiation"]))
    try:
        monthly = _climate.monthly_sun(resample(radiation, "day", 0.8) if table.step_hours < 24 else radiation)
    except SunvaneError as error:
        warn(f"The radiation was not assessed. {error}")
        return
    _keep(record, "solar", monthly)
    remedy = "" if table.site.latitude is not None else "; site.latitude gives the clearness"
    _show(f"Sun by month{remedy}", monthly, {"irradiation": "kWh/m²/day", "clearness": "clearness"})


def _keep(record: Run, name: str, table: pd.DataFrame) -> None:
    flat = table.reset_index()
    flat = flat.astype({key: str for key in flat if flat[key].dtype == "category"})
    write_csv(flat, record.folder / f"{name}.csv")
    record.result[name] = flat.to_dict("records")


def _show(title: str, table: pd.DataFrame, columns: dict[str, str]) -> None:
    rows: list[Any] = list(table[list(columns)].itertuples())
    print_table(title, ["", *columns.values()], rows)
