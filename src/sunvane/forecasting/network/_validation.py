"""The result of leaving each station out."""

from sunvane.results import Result

NETWORK_BASELINES = ("nearest_station", "inverse_distance", "terrain_regression")


class NetworkValidation(Result):
    _command = "train"
    _file_patterns = (
        "predictions.csv",
        "stations.png",
        "series.png",
        "scatter.png",
        "model/model.json",
        "model/weights.safetensors",
    )
