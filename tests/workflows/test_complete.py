"""`sunvane complete`, and the study that uses it."""

import html
import json
import re
import shutil
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pandas as pd
import pytest
from _runs import run

import sunvane as sv
from sunvane._errors import quietly
from sunvane.cli import main

pytestmark = pytest.mark.usefixtures("quick_commands")

SITE = ["site.latitude=45", "site.longitude=8"]


@pytest.fixture(scope="module")
def quick_study(quick_keys):
    return [*quick_keys, "sensitivity=null"]


@pytest.fixture(scope="module")
def solar_study(quick_study):
    """For a study that is not about the wind."""
    return [*quick_study, "case.turbine=null"]


@pytest.fixture(scope="module")
def days(station_csv):
    return pd.read_csv(station_csv)


@pytest.fixture(scope="module", autouse=True)
def folder(tmp_path_factory, days):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("complete"))
        patch.setenv("no_proxy", "127.0.0.1")
        days.to_csv("whole.csv", index=False)
        days.assign(irradiation=days["irradiation"].where(days["time"] >= "2019")).to_csv("short.csv", index=False)
        days.drop(columns="irradiation").to_csv("sunless.csv", index=False)
        days[-100:].to_csv("ground.csv", index=False)
        days.assign(irradiation=0.9 * days["irradiation"]).drop(columns="sunshine").to_csv("long.csv", index=False)
        yield


@pytest.fixture(scope="module")
def saved_model():
    run("train", "task=solar", "model=ridge", "data.path=whole.csv", *SITE, "rank_instruments=false", out="sun")
    return "sun"


@pytest.fixture
def provider(days):
    """A stand-in for NASA POWER, whose address is `url`, and which lists the requests that it was `asked`."""
    head = (
        "-BEGIN HEADER-\nNASA/POWER Daily Data\nDates: in LST\nLocation: Latitude 45.0 Longitude 8.0\n"
        "ALLSKY_SFC_SW_DWN  All Sky Surface Shortwave Downward Irradiance (kW-hr/m^2/day)\n"
        "WS10M  Wind Speed at 10 Meters (m/s)\n-END HEADER-\nYEAR,MO,DY,ALLSKY_SFC_SW_DWN,WS10M\n"
    )
    rows = "".join(f"{row.time.replace('-', ',')},{row.irradiation},{row.wind_speed}\n" for row in days.itertuples())

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            self.send_response(200)
            self.end_headers()
            self.wfile.write((head + rows).encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked = []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def rerun(result):
    return {name for name, step in result["steps"].items() if not step["reused"]}


def test_python_the_command_and_the_study_agree(quick_study, quick_keys):
    keys = ["data.path=short.csv", "data.wind_height=10", *SITE, "models.solar=[ridge]"]
    result = run("complete", *keys, out="record")
    study = run("study", *keys, *quick_study, out="study")
    with quietly():
        record = sv.complete(
            sv.read_table("short.csv", site=sv.Site(45, 8), wind_height=10), models={"solar": ["ridge"]}
        )
    assert record.summary.items() <= result.items()
    assert Path("study/steps/complete/completed.csv").read_text() == Path("record/completed.csv").read_text()
    pd.testing.assert_frame_equal(
        pd.read_csv("record/completed.csv", parse_dates=["time"]), record.frame, check_dtype=False
    )
    assert run("size", "weather.path=record/completed.csv", *quick_keys, out="size")["npc"] == study["npc"]
    assert run("study", "data.path=record/completed.csv", *quick_study, out="again")["doubt"] == study["doubt"]


def test_a_study_counts_its_steps_and_reruns_what_a_new_reference_touches(capsys, solar_study):
    shutil.copy("long.csv", "satellite.csv")
    keys = ["data.path=ground.csv", "reference.path=satellite.csv", *SITE, *solar_study]
    assert main(["study", *keys, "out=adapted"]) == 0
    assert re.findall(r"\[(\d)/5\] (\w+)", capsys.readouterr().out) == list(
        zip("12345", ["read", "complete", "export", "size", "doubt"], strict=True)
    )
    page = Path("adapted/report.html").read_text(encoding="utf-8")
    Path("again.yaml").write_text(html.unescape(re.search("<pre>(.*)</pre>", page, re.S)[1]), encoding="utf-8")
    assert rerun(run("study", "again.yaml", "case.pv.capital=900", out="adapted")) == {"size", "doubt"}
    pd.read_csv("long.csv")[365:].to_csv("satellite.csv", index=False)
    shorter = run("study", *keys, out="adapted")
    assert rerun(shorter) == {"complete", "export", "size", "doubt"} and shorter["distinct_years"] == 2


@pytest.mark.parametrize("key", ["models=[sun]", "models=sun", "models.solar=[sun/model]"])
def test_a_saved_model_is_taken_from_either_form_of_the_key(key, saved_model):
    result = run("complete", "data.path=sunless.csv", *SITE, key, out="from_saved")
    assert [route["source"] for route in result["quantities"]["irradiation"]["routes"]] == ["saved_model:ridge"]


def test_a_study_files_saved_model_starts_from_its_folder(saved_model, solar_study):
    shutil.copytree(saved_model, "project/neighbour")
    Path("project/study.yaml").write_text("data: {path: ../sunless.csv}\nmodels: {solar: [neighbour]}\n")
    run("study", "project/study.yaml", *SITE, *solar_study, out="with_saved")
    assert "the saved model ridge" in Path("with_saved/report.html").read_text(encoding="utf-8")


def test_a_study_runs_again_when_its_saved_model_has_changed(saved_model, solar_study):
    shutil.copytree(saved_model, "changing")
    keys = ["data.path=sunless.csv", *SITE, *solar_study, "models=[changing]"]
    run("study", *keys, out="resumed")
    run("train", "task=solar", "model=angstrom_prescott", "data.path=whole.csv", *SITE, out="changing")
    assert "complete" in rerun(run("study", *keys, out="resumed"))


def test_assess_takes_a_reference_of_radiation_without_a_warning_about_its_keys():
    result = run("assess", "data.path=ground.csv", "reference.path=long.csv", *SITE, out="assessed")
    assert result["long_term_solar"]["distinct_years"] == 3
    assert not any("no effect" in message for message in result["warnings"])


def test_the_run_of_a_saved_model_is_not_replaced(saved_model, capsys):
    assert main(["complete", "data.path=sunless.csv", *SITE, "models=[sun]", "out=sun"]) == 2
    assert json.loads(Path("sun/result.json").read_text())["command"] == "train" and "sun" in capsys.readouterr().err


def test_a_position_alone_is_downloaded_only_when_asked_for(provider, days, capsys, quick_study, quick_keys):
    fetch = ["fetch.step=day", f"fetch.url={provider.url}", "fetch.cache=null"]
    for command in ("complete", "study"):
        assert main([command, *SITE, *fetch]) == 2
        assert "fetch.source=nasa_power" in capsys.readouterr().err and provider.asked == []
    study = run("study", *SITE, *quick_study, "fetch.source=nasa_power", *fetch, out="fetched")
    assert "latitude=45.0&longitude=8.0" in provider.asked[0]
    days[["time", "irradiation", "wind_speed"]].to_csv("provided.csv", index=False)
    sized = run("size", "weather.path=provided.csv", *SITE, *quick_keys, out="size")
    assert study["design"] == sized["design"] and study["likely_bias"] == {"irradiation": 0.15, "wind_speed": 0.3}


def test_a_providers_file_with_a_missing_day_is_sized_on_as_it_is(real_data, quick_study):
    study = run("study", f"data.path={real_data / 'formats/nasa_power_daily.csv'}", *quick_study, out="nasa")
    assert study["models"] == [] and study["shares"]["irradiation"]["measured"] > 0.998
    assert study["real_lpsp"] <= 0.01 and "largely modelled" in Path("nasa/report.html").read_text(encoding="utf-8")
    assert not any("sensor" in message for message in study["warnings"])


@pytest.mark.parametrize(
    ("command", "named"),
    [
        ("complete data.path=short.csv routes.solar=[satellite]", "Unknown route in routes.solar"),
        ("complete data.path=short.csv models.solar=[ridge] models=[ridge]", "both as one list and by task"),
        ("complete data.path=short.csv models.solar=[rigde]", "Unknown model"),
        ("complete data.path=short.csv routes=[sunshine]", "such as routes.solar"),
        ("complete data.path=sunless.csv", "site.latitude"),
        ("study data.path=short.csv reference.path=long.csv weather=predicted", "need weather=best"),
        ("study data.path=short.csv complete.reference.path=long.csv", "shared by all steps"),
    ],
)
def test_mistakes_are_named(command, named, capsys):
    site = [] if "site." in named else SITE
    status = main([*command.split(), *site, "out=mistake"])
    assert named in capsys.readouterr().err and (status == 2 or not site)
