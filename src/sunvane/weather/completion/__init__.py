"""A site's whole record: measured where it was measured, and estimated elsewhere."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.weather.completion._complete import complete, finish_completion
    from sunvane.weather.completion._doubt import at_end_of_doubt, has_known_bias, likely_bias_of_mean
    from sunvane.weather.completion._fetching import FetchLike, fetched_reference
    from sunvane.weather.completion._models import (
        DEFAULT_MODELS,
        Candidate,
        ModelChoice,
        ModelsLike,
        choose_models,
        comparison_row,
        is_saved_model,
        models_by_task,
        training_step_name,
    )
    from sunvane.weather.completion._plan import CompletionPlan, plan_completion
    from sunvane.weather.completion._result import Completion, completed_table, describe_routes
    from sunvane.weather.completion._settings import RESOURCE_TASKS, SOLAR, WIND, CompletionSettings, column_of
else:
    __getattr__, __dir__ = lazy_imports(__name__)

__all__ = ["Completion", "complete"]
