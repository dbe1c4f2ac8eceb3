"""What a task's file says about its quantity."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from sunvane.forecasting.features import Feature
from sunvane.timeseries import Table


@dataclass(frozen=True)
class Physics:
    """What physics gives of a target. The target is a scale times a ratio, and only the ratio is learned.

    Attributes
    ----------
    ratio : the name of what is learned, such as "clearness".
    scale : computes the scale from a table of features, in the target's unit.
    explanation : the sentence of rules.txt that leads from the ratio to the target.
    highest_ratio : predictions of the ratio are cut off here.
    is_known_ahead : whether a forecast can use the scale.
    sources : the measured columns that the scale is made from.
    """

    ratio: str
    scale: Callable[[pd.DataFrame], pd.Series]
    explanation: str
    highest_ratio: float = math.inf
    is_known_ahead: bool = False
    sources: tuple[str, ...] = ()


@dataclass(frozen=True)
class TaskKind:
    """A quantity that can be predicted.

    Attributes
    ----------
    name : the name of its file, and of its YAML file.
    target : the table's column to predict.
    features : the default inputs of an estimate, the most telling first.
    gives_away : the columns that an estimate must not read, as they hold the answer.
    raw_features : the default inputs in the raw form, if they are others.
    subdaily_target : the column to predict at steps shorter than a day, if it is another.
    physics : None if the target is learned as it is, in either form.
    lowest, highest : the bounds of the target, in its unit. They hold wherever it is learned as it is.
    ceiling : a feature that the target cannot pass either.
    follows_sun : whether the sun's position is among the features. The physics form then needs the site.
    depends_on_height : whether predictions hold only at the height of the wind that was learned from.
    periods : the longer steps over which `prepare` can build the target.
    prepare : makes the table to model from the user's table and the step that is wanted, which may be None.
    takes_any_column : whether the user may name the column to predict. `target` is then only its default, if any.
    takes_categories : whether that column may hold text.
    has_capacity : whether the target is a plant's power, which cannot pass its rating.
    follows_wind : whether the target rises with the wind's speed, by which a weather model's clock can be checked.
    forecast_features : gives the inputs that a forecast reads beside the usual ones, from the name of what is learned
        and the shortest lead in hours. Any that the rows lack are passed over.
    """

    name: str
    target: str
    features: tuple[Feature, ...]
    gives_away: tuple[str, ...]
    raw_features: tuple[Feature, ...] | None = None
    subdaily_target: str | None = None
    physics: Physics | None = None
    lowest: float = 0.0
    highest: float = math.inf
    ceiling: str | None = None
    follows_sun: bool = False
    depends_on_height: bool = False
    periods: tuple[str, ...] = ()
    prepare: Callable[[Table, str | None], Table] | None = None
    takes_any_column: bool = False
    takes_categories: bool = False
    has_capacity: bool = False
    follows_wind: bool = False
    forecast_features: Callable[[str, float], tuple[Feature, ...]] | None = None
