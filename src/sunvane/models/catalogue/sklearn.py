"""Any scikit-learn regressor, by the import path of its class."""

from typing import Any

from sunvane.models._kinds import ModelKind, ModelSettings, Storage


def build(settings: ModelSettings, seed: int, device: str) -> Any:
    from sunvane.models._sklearn_adapter import SklearnAdapter

    return SklearnAdapter.named(settings["regressor"], settings["params"], seed)


MODEL = ModelKind(
    "sklearn",
    build,
    defaults={"regressor": None, "params": {}},
    storage=Storage("skops", "sunvane.models._sklearn_adapter.SklearnAdapter"),
)
