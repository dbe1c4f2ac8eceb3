"""The model of a station's sun or wind, as users see it."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

import pandas as pd

from sunvane._errors import SunvaneError
from sunvane.forecasting._evaluation import Evaluation, evaluate
from sunvane.forecasting._explaining import fuzzy_systems, rules_text
from sunvane.forecasting._fis import model_from_fis
from sunvane.forecasting._fit import Fit
from sunvane.forecasting._prediction import Prediction, make_prediction
from sunvane.forecasting._recipe import Recipe, make_recipe
from sunvane.forecasting._storage import write_trained_model
from sunvane.forecasting._task import Task
from sunvane.forecasting._trained import TrainedModel
from sunvane.forecasting._training import train
from sunvane.models import Wavelet
from sunvane.readers import read_frame
from sunvane.results import publishing
from sunvane.timeseries import Site, Table, as_table


class Forecaster:
    """A model that estimates or forecasts sun or wind from a station's records.

    Parameters
    ----------
    task : "solar" (in kWh/m²/day, or W/m² for steps under a day), "wind_speed" (m/s) or "wind_power_density" (W/m²).
    model : a name, such as "anfis", "wt_anfis" or "ridge", or any scikit-learn regressor. A regressor is copied, and
        is given standardised inputs. A `Pipeline` is given them as they are, in a DataFrame.
    horizon : 0 estimates a step from its other measurements. h forecasts it from what was known h steps earlier.
    inputs : the names of the features to read. None takes the task's own, as far as the data have them.
    form : "physics" learns what physics leaves over, such as the clearness index. "raw" learns the target itself.
    step : "week" or "month", over which power density is built from shorter steps.
    interval : the share of rows that `lower` and `upper` aim to enclose. None saves the three fits that set them.
    wavelet : a `Wavelet`, whose components of the inputs are read too. "wt_anfis" has one by default.
    seed : of all that is random in a fit.
    device : "auto", "cpu", "cuda", "cuda:N" or "mps".
    settings : of a named model. They are the `model.*` keys of `sunvane train`, such as `rules="grid"`.

    Attributes
    ----------
    name : what results call the model. It can be changed before a fit.

    Examples
    --------
    >>> hours = sv.read_builtin("miami")
    >>> model = sv.Forecaster("wind_speed", "ridge", horizon=3).fit(hours)
    >>> model.predict(hours).tail(3)["lead"].tolist()
    [1, 3, 3]
    >>> folder = model.save("wind")
    >>> sv.load_model(folder)
    <Forecaster ridge: wind_speed by hour, 3 step(s) ahead, in m/s>
    """

    def __init__(
        self,
        task: str,
        model: Any = "anfis",
        *,
        horizon: int = 0,
        inputs: list[str] | None = None,
        form: str = "physics",
        step: str | None = None,
        interval: float | None = 0.9,
        wavelet: Wavelet | Mapping[str, Any] | None = None,
        seed: int = 0,
        device: str = "auto",
        **settings: Any,
    ) -> None:
        chosen_task = Task(task, form, inputs, step, horizon)
        recipe = make_recipe(chosen_task, model, settings, wavelet, interval, seed, device)
        self.name = recipe.name
        self._task = recipe.task
        self._recipe: Recipe | None = recipe
        self._trained: TrainedModel | None = None

    @classmethod
    def from_fis(
        cls,
        path: str | os.PathLike[str],
        data: Table | pd.DataFrame,
        site: Site | None = None,
        *,
        inputs: list[str] | None = None,
        output: str | None = None,
        horizon: int = 0,
        device: str = "auto",
    ) -> Self:
        """A MATLAB .fis file as a model that is ready to predict rows like those of `data`.

        `inputs` and `output` say what the file's variables are, if their own names do not.
        """
        trained = model_from_fis(Path(path).expanduser(), as_table(data, site), inputs, output, horizon, device)
        return cls._of_trained(trained)

    @property
    def task(self) -> Task:
        """What is predicted: its `name`, `form`, `inputs`, `horizon` and `wavelet`."""
        return self._task

    @property
    def step(self) -> str:
        """The step of the rows that it predicts, such as "day"."""
        return self._fitted().step

    @property
    def site(self) -> Site:
        """Where it was trained. Its `utc_offset` is the clock that the model learned on."""
        return self._fitted().site

    @property
    def wind_height(self) -> float | None:
        """The height of the wind in the training data, in m, if they stated it."""
        return self._fitted().wind_height

    @property
    def data_hash(self) -> str:
        """The `digest` of the table that it was trained on."""
        return self._fitted().data_hash

    @property
    def fits(self) -> dict[str, Fit]:
        """Each station's fit, with its `inputs` and its `estimator`. Without stations, the one key is ""."""
        return self._fitted().fits

    @property
    def validation(self) -> pd.DataFrame | None:
        """The errors on unseen training rows, as `time`, `station` (if any), `observed` and `predicted`.

        It is None for a model that was fitted with `interval=None`, unless that was on blocks.
        """
        return self._fitted().validation

    def fit(self, data: Table | pd.DataFrame, site: Site | None = None) -> Self:
        """Learn from every row, with a fit for each station, and return the model itself."""
        self._trained = train(self._named_recipe(), as_table(data, site))
        return self

    def predict(self, data: Table | pd.DataFrame, site: Site | None = None) -> pd.DataFrame:
        """Columns `time`, `station` (if any), `observed`, `predicted`, `lower` and `upper`, in the target's unit.

        What is unknown is NaN. Rows come back sorted by station and time. Data without a latitude or longitude are
        taken to be from the model's own site. A DataFrame's other columns are passed over.

        With a horizon, every step up to that far past the last measurement is added. A column `lead` then says how
        many steps before each row its forecast was issued.
        """
        predictions, _ = self._fitted().predict(self._read(data, site))
        return predictions

    def score(self, data: Table | pd.DataFrame, site: Site | None = None) -> Evaluation:
        """Compare the predictions with the measurements in `data`. The result has `scores` and `predictions`.

        On the very table that the model was trained on, only the rows after its training are scored.
        """
        return evaluate(self._fitted(), self._read(data, site))

    def rules(self) -> str:
        """The rules of an ANFIS, as sentences in the data's own units."""
        if not fuzzy_systems(self._fitted()):
            raise SunvaneError(f"The model {self.name!r} has no rules. An ANFIS has, such as the model 'anfis'.")
        return rules_text(self._fitted())

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Write the model into `folder`, and return its path. `load_model` and `sunvane predict` read it."""
        trained = self._fitted()
        target = Path(folder).expanduser()
        with publishing(target) as draft:
            write_trained_model(trained, draft)
        return target

    def __repr__(self) -> str:
        if self._trained is not None:
            return f"<Forecaster {self._trained.title}>"
        ahead = f", {self.task.horizon} step(s) ahead" if self.task.horizon else ""
        return f"<Forecaster {self.name}: {self.task.name}{ahead}, not fitted>"

    @classmethod
    def _of_trained(cls, trained: TrainedModel, recipe: Recipe | None = None) -> Self:
        forecaster = cls.__new__(cls)
        forecaster.name = trained.name
        forecaster._task = trained.task
        forecaster._recipe = recipe
        forecaster._trained = trained
        return forecaster

    def _fitted(self) -> TrainedModel:
        if self._trained is None:
            raise SunvaneError(
                "The model is not fitted yet. Call its fit(data) first, or take the fitted `model` from the result "
                "of cross_validate."
            )
        return self._trained

    def _named_recipe(self) -> Recipe:
        if self._recipe is None:
            raise SunvaneError(
                "A model from a file cannot be fitted again. Make a new one, as Forecaster(task, model)."
            )
        return replace(self._recipe, name=self.name)

    def _read(self, data: Table | pd.DataFrame, site: Site | None) -> Table:
        if isinstance(data, pd.DataFrame):
            data = read_frame(_with_times_in_a_column(data), self.step)
        return as_table(data, site)


def predict_table(model: Forecaster, data: Table | pd.DataFrame, site: Site | None = None) -> Prediction:
    """The model's predictions together with their site, wind height and errors, as a result that can be saved."""
    return make_prediction(model._fitted(), model._read(data, site))


def _with_times_in_a_column(frame: pd.DataFrame) -> pd.DataFrame:
    if "time" in frame:
        return frame.reset_index(drop=True)
    if isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.rename_axis("time")
    return frame.reset_index()
