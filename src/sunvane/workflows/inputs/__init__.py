"""The keys that several commands share, and the library's objects that they stand for."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.workflows.inputs._data import (
        DataConfig,
        LoadConfig,
        SiteConfig,
        load_reference,
        load_table,
        site_for_reference,
    )
    from sunvane.workflows.inputs._nwp import NwpConfig, load_nwp
    from sunvane.workflows.inputs._predictions import (
        PredictionsConfig,
        load_predictions,
        load_records,
        require_predictions,
    )
    from sunvane.workflows.inputs._project import (
        ProjectConfig,
        asking_about_load_too,
        load_demand,
        read_project,
        read_weather,
        weather_name,
        weather_tags,
    )
    from sunvane.workflows.inputs._saved import SavedConfig, load_saved_model, read_for_model, read_for_models
    from sunvane.workflows.inputs._turbine import TurbineConfig
    from sunvane.workflows.inputs._unused import warn_of_unused_keys
else:
    __getattr__, __dir__ = lazy_imports(__name__)
