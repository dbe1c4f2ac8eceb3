"""The files that let `mlflow.pyfunc.load_model` open a saved model's folder too."""

import platform
from importlib import metadata
from pathlib import Path

import yaml

_DESCRIPTION_FILE = "MLmodel"
_CODE_FILE = "mlflow_model.py"
_ENVIRONMENT_FILE = "python_env.yaml"
_REQUIREMENTS_FILE = "requirements.txt"
MLFLOW_MODEL_FILES = (_DESCRIPTION_FILE, _CODE_FILE, _ENVIRONMENT_FILE, _REQUIREMENTS_FILE)

# Saved models keep this text, so what it calls must keep its name and arguments.
_CODE = '''"""Lets MLflow load the Sunvane model in this folder."""

import mlflow

from sunvane.forecasting import load_model


class SunvaneModel(mlflow.pyfunc.PythonModel):
    _skip_type_hint_validation = True  # Sunvane checks the rows itself

    def load_context(self, context):
        self.model = load_model(context.artifacts["folder"])

    def predict(self, context, model_input, params=None):
        return self.model.predict(model_input)


mlflow.models.set_model(SunvaneModel())
'''


def write_mlflow_files(folder: Path) -> None:
    """Describe the `Forecaster` in `folder` to MLflow as a model from code, which needs no pickle.

    MLflow's own `save_model` takes seconds, copies the weights, and records this machine's paths.
    """
    flavor = {
        "loader_module": "mlflow.pyfunc.model",
        "model_code_path": _CODE_FILE,
        "artifacts": {"folder": {"path": ".", "uri": "."}},
        "env": {"virtualenv": _ENVIRONMENT_FILE},
        "python_version": platform.python_version(),
    }
    description = {"flavors": {"python_function": flavor}, "mlflow_version": metadata.version("mlflow")}
    environment = {
        "python": platform.python_version(),
        "build_dependencies": ["pip"],
        "dependencies": [f"-r {_REQUIREMENTS_FILE}"],
    }
    texts = {
        _DESCRIPTION_FILE: yaml.safe_dump(description),
        _CODE_FILE: _CODE,
        _ENVIRONMENT_FILE: yaml.safe_dump(environment),
        _REQUIREMENTS_FILE: f"sunvane>={metadata.version('sunvane')}\n",
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
