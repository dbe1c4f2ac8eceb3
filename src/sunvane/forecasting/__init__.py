"""Models of sun and wind, from a tidy table to scored predictions."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.forecasting._features import unit_of_input
    from sunvane.forecasting._fit import Fit
    from sunvane.forecasting._imported import model_from_fis
    from sunvane.forecasting._metrics import SCORE_HEADINGS, circular_score, score
    from sunvane.forecasting._model import Model
    from sunvane.forecasting._names import NEEDS, NETWORK_BASELINES
    from sunvane.forecasting._pairing import Tested, paired, read_tested
    from sunvane.forecasting._significance import rmse_difference, verdict
    from sunvane.forecasting._splits import Split
    from sunvane.forecasting._storage import load_model, write_model
    from sunvane.forecasting._tasks import Task
    from sunvane.forecasting._training import Training, train
else:
    __getattr__, __dir__ = lazy_imports(__name__)

__all__ = ["load_model"]
