"""Warnings for what the user gave, and no value came from."""

from collections.abc import Mapping

from sunvane._errors import warn
from sunvane.timeseries import plain_name, value_sources
from sunvane.weather.completion._column import Column
from sunvane.weather.completion._plan import CompletionPlan
from sunvane.weather.completion._reference import Reference
from sunvane.weather.completion._settings import routes_setting


def warn_of_idle_settings(plan: CompletionPlan, columns: dict[str, Column]) -> None:
    sources = {source for column in columns.values() for source in column.used}
    settings = plan.settings
    uses_reference = value_sources.REFERENCE in sources
    if plan.reference is not None:
        _warn_of_idle_reference(plan, plan.reference, columns, uses_reference)
    if settings.trust_flagged and not any(resource.flagged_count for resource in plan.resources.values()):
        warn("trust_flagged has no effect, as no flagged value is there to learn from.")
    if settings.adaptation != "auto" and not uses_reference:
        warn("adaptation has no effect, as no value is taken from a reference.")
    if settings.coastal and value_sources.FAO56_TEMPERATURE not in sources:
        warn("coastal has no effect, as no radiation is estimated from the temperature range.")
    for task in settings.routes:
        has_gaps = task in plan.resources and plan.span.is_wanted(plan.resources[task].column).any()
        if settings.has_own_routes(task) and not has_gaps:
            warn(f"{routes_setting(task)} has no effect, as none of it is to be estimated.")


def _warn_of_idle_reference(
    plan: CompletionPlan, reference: Reference, columns: Mapping[str, Column], is_used: bool
) -> None:
    lacking = [
        plain_name(resource.column.name)
        for task, resource in plan.resources.items()
        if not reference.has(task) and resource.column.name in columns and plan.span.is_wanted(resource.column).any()
    ]
    if not lacking and not any(reference.has(task) for task in plan.resources):
        lacking = [plain_name(resource.column.name) for resource in plan.resources.values()]
    if lacking:
        warn(f"The reference has no {' or '.join(lacking)}, so it gives none.")
    elif not is_used:
        warn("No value is taken from the reference, since measurements or better routes give all that it has.")
