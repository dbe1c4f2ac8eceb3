"""A saved model's folder, with the files that let `mlflow.pyfunc.load_model` open it too."""

import platform
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING

import yaml

from sunvane.forecasting import Model, write_model

if TYPE_CHECKING:
    from sunvane.forecasting.network import NetworkModel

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


def save_model(model: "Model | NetworkModel", folder: Path) -> None:
    """Write the model, and describe it to MLflow as a model from code, which needs no pickle."""
    folder.mkdir()
    write_model(model, folder)
    if not isinstance(model, Model):  # a network is asked for a place, not given rows
        return
    # MLflow's own `save_model` takes seconds, copies the weights, and records this machine's paths.
    flavor = {
        "loader_module": "mlflow.pyfunc.model",
        "model_code_path": "mlflow_model.py",
        "artifacts": {"folder": {"path": ".", "uri": "."}},
        "env": {"virtualenv": "python_env.yaml"},
        "python_version": platform.python_version(),
    }
    environment = {
        "python": flavor["python_version"],
        "build_dependencies": ["pip"],
        "dependencies": ["-r requirements.txt"],
    }
    files = {
        "MLmodel": yaml.safe_dump(
            {"flavors": {"python_function": flavor}, "mlflow_version": metadata.version("mlflow")}
        ),
        "mlflow_model.py": _CODE,
        "python_env.yaml": yaml.safe_dump(environment),
        "requirements.txt": f"sunvane>={metadata.version('sunvane')}\n",
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
