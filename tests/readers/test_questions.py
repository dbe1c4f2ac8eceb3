"""Every doubt in one message, with keys that work."""

import ast
import json
import shlex

import numpy as np
import pandas as pd
import pytest

from sunvane import Site, SunvaneError
from sunvane.cli import main
from sunvane.readers import Options, read_files

DOUBTFUL = """Date,Speed A (m/s),Speed B (m/s),Radiation,Temp (C),Humidity
01/01/2021,,3.5,5.7,20,50
02/01/2021,,4.5,5.8,"no sensor",60
03/01/2021,2.0,5.5,5.6,22,wet
"""


def test_the_keys_of_one_message_settle_every_doubt(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text(DOUBTFUL)
    assert main(["inspect", "data.path=a.csv"]) == 2
    message = capsys.readouterr().err
    for doubt in ("the day or the month", "could each be wind_speed", "'no sensor'", "do not settle one", "'wet'"):
        assert doubt in message
    keys = shlex.split(message.splitlines()[-1])
    assert "data.columns.wind_speed=Speed B (m/s)" in keys  # the other is mostly empty
    assert main(["inspect", "data.path=a.csv", *keys, "out=seen"]) == 0
    assert list(pd.read_csv("seen/clean.csv")) == ["time", "irradiation", "wind_speed", "temp_air", "relative_humidity"]


def test_in_python_they_are_arguments(read):
    with pytest.raises(SunvaneError) as raised:
        read(DOUBTFUL)
    call = ast.parse(f"read({str(raised.value).splitlines()[-1]})", mode="eval").body
    arguments = {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}
    assert read(DOUBTFUL, **arguments).frame["wind_speed"].tolist() == [3.5, 4.5, 5.5]


def test_a_doubt_about_what_the_command_does_not_need_stops_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    random = np.random.default_rng(0)
    frame = pd.DataFrame({"Date": pd.date_range("2021-01-01", periods=200), "Wind (m/s)": random.uniform(1, 9, 200)})
    frame.assign(Rad1=random.uniform(1, 7, 200), Rad2=random.uniform(1, 7, 200)).to_csv("a.csv", index=False)
    keys = ["train", "data.path=a.csv", "model=ridge", "site.latitude=10"]
    assert main([*keys, "task=wind_speed", "out=wind"]) == 0
    warnings = json.loads((tmp_path / "wind/result.json").read_text())["warnings"]
    assert any("could each be irradiation" in warning for warning in warnings)
    assert main([*keys, "task=solar", "out=sun"]) == 2
    assert "could each be irradiation" in capsys.readouterr().err


def test_weather_and_load_are_asked_about_together(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "weather.csv").write_text(DOUBTFUL)
    (tmp_path / "load.csv").write_text("time,Load A (kW),Load B (kW)\n2021-01-01,1,2\n2021-01-02,3,4\n")
    assert main(["size", "weather.path=weather.csv", "load.path=load.csv"]) == 2
    message = capsys.readouterr().err
    assert "weather.date_order" in message and "load.columns.load" in message


@pytest.mark.parametrize(
    ("header", "values", "offered", "never"),
    [
        ("POA (W/m2)", [100, 800], "QUANTITY", "{'irradiation'"),
        ("Gust (m/s)", [5, 9], "QUANTITY", "{'wind_speed'"),
        ("Ch1 (m/s)", [5, 9], "{'wind_speed': 'Ch1 (m/s)'}", "QUANTITY"),
        ("Wind", [25, 40], "{'wind_speed': 'km/h'}", "of m/s"),
        ("Wind", [120, 350], "{'wind_speed': None}", "km/h"),
    ],
)
def test_only_a_key_that_fits_is_offered(read, header, values, offered, never):
    text = f"time,{header}\n2021-01-01,{values[0]}\n2021-01-02,{values[1]}\n"
    with pytest.raises(SunvaneError) as raised:
        read(text)
    assert offered in str(raised.value) and never not in str(raised.value)


def test_the_lone_power_of_a_load_file_is_the_load(tmp_path):

    (tmp_path / "meter.csv").write_text("time,Voltage (V),Active power (W)\n2021-01-01,230,1500\n2021-01-02,231,2500\n")
    with pytest.warns(UserWarning, match="taken as the load|left out"):
        table = read_files(tmp_path / "meter.csv", Options(), Site(), key="load")
    assert table.frame["load"].tolist() == [1.5, 2.5]
