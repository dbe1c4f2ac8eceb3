"""The steps from a site's records to a recommended design, in order, and the cost of a model's errors."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.study._cost import CostOfError, cost_of_error
    from sunvane.study._plan import StudyPlan, check_weather_choice, default_models, make_plan, needs_task, study_name
    from sunvane.study._records import (
        DEMO_HEADING,
        StartingRecord,
        located,
        refuse_site_without_weather,
        starting_record,
    )
    from sunvane.study._resizing import Resizing
    from sunvane.study._result import Study, with_study_file
    from sunvane.study._run import carry_out, run_study
    from sunvane.study._steps import FinishedStep, Step, StepRunner
else:
    __getattr__, __dir__ = lazy_imports(__name__)

__all__ = ["CostOfError", "Study", "cost_of_error", "run_study"]
