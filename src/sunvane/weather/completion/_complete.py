"""`complete`: compare the models, fill each column, and put the record together."""

from collections.abc import Mapping, Sequence
from typing import Any

from sunvane._checks import check_height
from sunvane._errors import SunvaneError, noting_warnings, warn
from sunvane._wording import spelled
from sunvane.forecasting import Forecaster, cross_validate
from sunvane.timeseries import (
    Site,
    TableLike,
    as_table,
    at_wind_height,
    check_site,
    own_columns,
)
from sunvane.weather.completion._assembly import assemble_table
from sunvane.weather.completion._column import Column
from sunvane.weather.completion._conditions import complete_conditions, condition_names
from sunvane.weather.completion._fetching import FetchLike, fetched_reference
from sunvane.weather.completion._idle import warn_of_idle_settings
from sunvane.weather.completion._models import ModelsLike, choose_models, comparison_row
from sunvane.weather.completion._plan import CompletionPlan, plan_completion
from sunvane.weather.completion._result import Completion, completion_of
from sunvane.weather.completion._routes import Filler
from sunvane.weather.completion._settings import RESOURCE_TASKS, CompletionSettings


def complete(
    data: TableLike | None = None,
    *,
    reference: TableLike | None = None,
    models: ModelsLike | None = None,
    fetch: FetchLike | None = None,
    routes: Mapping[str, Sequence[str]] | None = None,
    adaptation: str = "auto",
    coastal: bool = False,
    trust_flagged: bool = False,
    site: Site | None = None,
    wind_height: float | None = None,
    seed: int = 0,
) -> Completion:
    """Make a site's record whole: measured where it was measured, and estimated elsewhere.

    Each missing value of the sun and the wind takes the best route that has one. Estimates keep the dark and calm
    days of real weather, so the result is fit to size on. A whole record is left as it is, and nothing is trained.

    Parameters
    ----------
    data : one station's records. None takes the reference alone.
    reference : a long satellite or reanalysis series, at any step. It is adapted to the measurements that it overlaps.
    models : for "solar" and "wind_speed", or as one list for both. Names, scikit-learn regressors and unfitted
        `Forecaster`s are compared on the site's measurements; by default "anfis", "boosted_trees" and "ridge". A fitted
        `Forecaster`, a `NetworkForecaster` or the folder of either is a saved model, and is applied as it is.
    fetch : "nasa_power" or "pvgis", to download the reference; or a dict of the arguments of `fetch_weather`.
    routes : for "solar" and "wind_speed", the routes to try, in order: "models", "saved_model", "reference" and, for
        the sun, FAO-56's "sunshine" and "temperature". By default validation ranks them.
    adaptation : of the reference: "ratio", "learned" or "none". "auto" learns where the overlap has nine months.
    coastal : whether FAO-56's formula from the temperature range takes its constant for a coast.
    trust_flagged : whether to learn from measurements that the checks doubt, such as a pyranometer that reads low.
    site, wind_height : come before what the data say. The height is in m.
    seed : for the models, and for synthetic hours.

    Returns
    -------
    A `Completion`, which serves wherever a table is asked for. Its `frame` names the source of every value.

    Examples
    --------
    >>> import warnings
    >>> days = pd.DataFrame({"sunshine": [7.1, 0.0, 9.5]}, pd.date_range("2021-05-15", periods=3))
    >>> with warnings.catch_warnings(action="ignore"):  # of a short record, and of a formula's doubt
    ...     record = sv.complete(days, site=sv.Site(-22.9, -43.2))
    >>> record.frame[["irradiation", "irradiation_source"]].round(1).head(1)
       irradiation irradiation_source
    0          4.0     fao56_sunshine
    """
    settings = CompletionSettings({} if routes is None else routes, adaptation, coastal, trust_flagged, seed)
    check_height("wind_height", wind_height)
    check_site(site)
    with noting_warnings():  # so that a warning which several models give is shown once
        record = None if data is None else as_table(data, site, wind_height)
        if record is not None and own_columns(record):
            warn(f"A completed record holds only Sunvane's quantities, and not {', '.join(own_columns(record))}.")
        place = (site or Site()) if record is None else record.site
        choices = choose_models(models, seed)
        outside = None if reference is None else as_table(reference)
        if fetch is not None:
            outside = fetched_reference(fetch, place, outside)
        plan = plan_completion(
            record, outside, choices, settings, site=place, wind_height=wind_height, tasks=RESOURCE_TASKS
        )
        picked, comparison = _compare_models(plan)
        return finish_completion(plan, picked, comparison)


def finish_completion(
    plan: CompletionPlan, picked: Mapping[str, Forecaster], comparison: Sequence[Mapping[str, Any]]
) -> Completion:
    """`picked` has the model that won each task's comparison, and `comparison` a row for each model in it."""
    columns: dict[str, Column] = {}
    wind_height_m = plan.wind_height
    for task, resource in plan.resources.items():
        filler = Filler(plan, resource, picked.get(task), wind_height_m, dict(columns))
        columns[resource.column.name] = filler.fill()
        wind_height_m = filler.wind_height
    columns = {name: column for name, column in columns.items() if column.values.notna().any()}
    if not columns:
        raise _no_resource(plan)

    recorded = [] if plan.record is None else list(plan.record.frame.dropna(axis="columns", how="all"))
    conditions = {name: plan.column(name) for name in condition_names(recorded, plan.reference, plan.timeline)}
    complete_conditions(conditions, plan.reference, plan.timeline, plan.settings)
    columns |= {name: column for name, column in conditions.items() if column.values.notna().any()}
    warn_of_idle_settings(plan, columns)
    table = assemble_table(plan, columns)
    return completion_of(at_wind_height(table, wind_height_m), list(columns), comparison)


def _compare_models(plan: CompletionPlan) -> tuple[dict[str, Forecaster], list[dict[str, Any]]]:
    """The model with the lowest validation RMSE for each task, and a row for each model."""
    picked = {}
    comparison = []
    for task, resource in plan.resources.items():
        if not resource.candidates:
            continue
        table = plan.comparison_table(task)
        summaries = [
            cross_validate(candidate.model, table, "blocks", rank_instruments=False).summary
            for candidate in resource.candidates
        ]
        errors = [summary["validation"]["rmse"] for summary in summaries]
        best = resource.candidates[errors.index(min(errors))]
        picked[task] = best.model
        for candidate, summary in zip(resource.candidates, summaries, strict=True):
            comparison.append(comparison_row(candidate, summary, candidate is best))
    return picked, comparison


def _no_resource(plan: CompletionPlan) -> SunvaneError:
    wanted = " or ".join(resource.column.name for resource in plan.resources.values())
    remedy = spelled("reference.path=FILE, or fetch.source=nasa_power", "a reference, or fetch='nasa_power'")
    return SunvaneError(
        f"The data have no {wanted}, and nothing to estimate it from: radiation needs sunshine, or daily minimum and "
        f"maximum temperatures. Give {remedy}."
    )
