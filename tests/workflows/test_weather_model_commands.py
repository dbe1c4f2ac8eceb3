import json
from pathlib import Path

import pandas as pd
import pytest
from invented_runs import runs_of, windy_record

import sunvane as sv
from sunvane.cli import main

pytestmark = pytest.mark.usefixtures("quick_commands")

FARM = ["task=wind_power", "task.target=Farm (MW)", "data.path=farm.csv", "model=ridge", "rank_instruments=false"]
RUNS = ["nwp.path=runs.csv", "nwp.columns.wind_speed=FF", "nwp.units.wind_speed=knots"]


def result(folder):
    return json.loads(Path(folder, "result.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module", autouse=True)
def farm(tmp_path_factory, quick_commands):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("farm"))
        record = windy_record(days=30)
        pd.DataFrame({"time": record["time"], "Farm (MW)": record["wind_speed"] ** 3 / 1000}).to_csv(
            "farm.csv", index=False
        )
        runs_of(record).rename(columns={"wind_speed": "FF"}).to_csv("runs.csv", index=False)
        settings = ["horizon=6", "all_leads=true", "quantiles=[0.1,0.9]", "split.test=2021-03-25", "nwp.delay=2"]
        assert main(["train", *FARM, *RUNS, *settings, "out=trained"]) == 0
        yield


def test_the_files_have_the_fixed_columns():
    rows = pd.read_csv("trained/predictions.csv", parse_dates=["time", "issued"])
    assert list(rows) == ["time", "issued", "lead", "split", "observed", "predicted", "lower", "upper", "q0.1", "q0.9"]
    tested = rows.query("split == 'test'")
    assert tested["time"].min() == pd.Timestamp("2021-03-25")
    assert set(tested["issued"].dt.hour) == {2, 8, 14, 20}  # as each run is out, and as its six leads end
    assert result("trained")["unit"] == "MW"


def test_a_saved_model_reads_the_runs_as_it_did_in_training():
    assert main(["evaluate", "model=trained", "data.path=farm.csv", "nwp.path=runs.csv", "out=scored"]) == 0
    assert result("scored")["test"] == pytest.approx(result("trained")["test"])

    assert main(["predict", "model=trained", "data.path=farm.csv", "nwp.path=runs.csv", "nwp.delay=5", "out=late"]) == 0
    issued = pd.read_csv("late/predictions.csv", parse_dates=["issued"])["issued"]
    assert set(issued[issued < issued.max()].dt.hour) == {5, 11, 17, 23}


def test_runs_with_and_without_a_weather_model_are_ranked_together():
    assert main(["train", *FARM, "horizon=6", "split.test=100", "out=own"]) == 0
    assert main(["train", *FARM, *RUNS, "horizon=6", "split.test=100", "out=nwp"]) == 0
    assert main(["evaluate", "nwp.path=runs.csv", "out=ranked"]) == 0
    assert result("ranked")["warnings"] == ["nwp.path has no effect on a ranking."]
    ranked = [entry for entry in result("ranked")["runs"] if entry["n"] == 100]
    assert [entry["settings"]["nwp.path"] for entry in ranked] == ["runs.csv", "None"]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (["train", *FARM, "nwp.delay=3"], "without a weather model"),
        (["train", *FARM, "task.inputs=[Farm (MW)]"], "gives the target"),
        (["train", "task=wind_direction", "quantiles=9"], "no effect on a network"),
        (["predict", "model=trained", "data.path=farm.csv"], "Add nwp.path=FILE"),
    ],
)
def test_a_mistake_is_one_message(command, cause, capsys):
    assert main([*command, "out=never"]) == 2
    assert cause in capsys.readouterr().err


def test_a_model_of_format_2_still_predicts_what_it_did():
    folder = Path(__file__).parents[1] / "stored" / "format_2"
    hours = sv.read_builtin("miami")
    found = sv.load_model(folder / "model").predict(sv.Table(hours.frame[600:636], hours.step, hours.site))
    expected = pd.read_csv(folder / "predictions.csv")
    assert list(found) == list(expected)
    assert found.iloc[:, 1:].to_numpy() == pytest.approx(expected.iloc[:, 1:].to_numpy(), nan_ok=True)
