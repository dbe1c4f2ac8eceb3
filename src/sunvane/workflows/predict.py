"""`sunvane predict`. Its result.json names the task, step, site and data hash, so `export` can read the folder."""

from sunvane._errors import SunvaneError
from sunvane.workflows._console import print_table
from sunvane.workflows._run import recording
from sunvane.workflows._saved import SavedConfig, model_and_table
from sunvane.workflows._scores import record_predictions, title_of

Config = SavedConfig
_MOST_PRINTED = 24


def run(config: Config) -> None:
    if config.model is None:
        raise SunvaneError("No model was given. Add model=DIR, the model folder that `sunvane train` wrote.")
    with recording("predict", config, track=False) as record:
        model, table = model_and_table(config.model, config)
        predictions = model.predict(table)
        record_predictions(record, predictions, model, table)
        predicted = predictions["predicted"]
        record.result["rows"] = predicted.count()
        summary = [["predicted", predicted.count(), predicted.min(), predicted.mean(), predicted.max()]]
        print_table(title_of(model), ["", "rows", "lowest", "mean", "highest"], summary)
        if model.task.horizon and len(table.stations) <= 1:
            ahead = predictions.tail(model.task.horizon).head(_MOST_PRINTED)
            times = ahead["time"].dt.strftime(
                "%Y-%m-%d" if model.step in ("day", "week", "month") else "%Y-%m-%d %H:%M"
            )
            shown = ahead[["lead", "predicted", "lower", "upper"]]
            rows = [[time, *values] for time, values in zip(times, shown.itertuples(index=False), strict=True)]
            print_table("Forecast", ["", *shown.columns], rows)
