"""`fetch` against a stand-in that, like the providers, refuses long requests and the years that it lacks."""

import hashlib
import json
import os
import threading
import warnings
from datetime import date, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest

from sunvane import Site, SunvaneError, SunvaneWarning
from sunvane._work import on_work
from sunvane.cli import main
from sunvane.inspection import fetch_weather
from sunvane.readers.downloads import _years, checked_request

TODAY = date(2025, 3, 10)
TOO_LONG = "Please shorten your requested time extent for a CSV formatted data request."
UNITS = {"ALLSKY": "Wh/m^2", "T2M": "C", "RH2M": "%", "PS": "kPa", "WS": "m/s", "WD": "Degrees"}
MONTHS = "JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC"
RELEASED_PARAMETERS = "ALLSKY_SFC_SW_DWN,T2M,RH2M,PS,WS10M,WD10M,WS50M"


class Refusal(Exception):
    pass


def wind_at(times):
    """A speed that tells each hour from its neighbours."""
    hours = (times - pd.Timestamp("1980")) // pd.Timedelta(hours=1)
    return (10 + hours.to_numpy() % 97) / 10


def nasa_header(names, first, last, product):
    units = UNITS if product == "hourly" else UNITS | {"ALLSKY": "kW-hr/m^2/day"}
    legend = [f"{name}     A parameter ({units[key]}) " for name in names for key in units if name.startswith(key)]
    dates = f"Dates (month/day/year): {first:%m/%d/%Y} through {last:%m/%d/%Y} in LST"
    place = "Location: Latitude  2.5   Longitude 104.0 "
    return "\r\n".join(
        ["-BEGIN HEADER-", "NASA/POWER Data ", dates, place, "Parameter(s): ", *legend, "-END HEADER-\r\n"]
    )


def nasa_rows(names, times, product):
    rows = pd.DataFrame({"YEAR": times.year, "MO": times.month, "DY": times.day, "HR": times.hour})
    for name in names:
        if name.startswith("ALLSKY"):
            rows[name] = 300 * ((times.hour > 7) & (times.hour < 16)) if product == "hourly" else 5
            rows.loc[(times.year < 1984) | (times >= "2024-12-01"), name] = -999
        else:
            rows[name] = 100 + wind_at(times) / 10 if name == "PS" else wind_at(times)
            rows.loc[times >= "2025-03-08", name] = -999
    return rows if product == "hourly" else rows.drop(columns="HR")


def nasa_file(product, query, max_days):
    is_by_year = product == "monthly"
    first = pd.Timestamp(f"{query['start']}0101" if is_by_year else query["start"])
    last = pd.Timestamp(f"{query['end']}1231" if is_by_year else query["end"])
    names = query["parameters"].split(",")
    if first.year < (2001 if product == "hourly" else 1981) or len(names) > 15:
        raise Refusal("Your request is out of range.")
    if (last - first).days >= max_days:
        raise Refusal(TOO_LONG)
    if last.year < 1984:
        names = [name for name in names if not name.startswith("ALLSKY")]
    header = nasa_header(names, first, last, product)
    if is_by_year:
        years = range(first.year, last.year + 1)
        lowest = {name: 100 if name == "PS" else 2 for name in sorted(names)}
        rows = [f"{name},{year}" + f",{lowest[name] + year % 5}" * 13 for name in lowest for year in years]
        return header + "\n".join([f"PARAMETER,YEAR,{MONTHS},ANN", *rows, ""])
    times = pd.date_range(first, last + pd.Timedelta(hours=23), freq="h" if product == "hourly" else "D")
    return header + nasa_rows(names, times, product).round(2).to_csv(index=False, lineterminator="\n")


def pvgis_file(query, max_days):
    first = int(query.get("startyear", 2005))
    last = int(query.get("endyear", 2023))
    if first < 2005 or last > 2023:
        raise Refusal("Incorrect value. Please, enter an integer between 2005 and 2023.")
    if (last - first + 1) * 365 > max_days:
        raise Refusal("The request is too large.")
    times = pd.date_range(f"{first}-01-01 00:10", f"{last}-12-31 23:10", freq="h")
    rows = [f"{time},0,{wind},0" for time, wind in zip(times.strftime("%Y%m%d:%H%M"), wind_at(times), strict=True)]
    place = ["Latitude (decimal degrees):\t2.500", "Longitude (decimal degrees):\t104.000", "Elevation (m):\t5"]
    plane = ["Radiation database:\tPVGIS-ERA5", "", "", "Slope: 0 deg. ", "Azimuth: 0 deg. "]
    return "\n".join([*place, *plane, "time,G(i),WS10m,Int", *rows, "", "WS10m: 10-m total wind speed (m/s)", ""])


@pytest.fixture
def provider(tmp_path, monkeypatch):
    """It takes `max_days` at once, is down for the starts in `down_at`, and passes each file through `edit`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(_years, "today", lambda: TODAY)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlsplit(self.path)
            query = dict(parse_qsl(address.query))
            product = address.path.split("/")[1]
            start = query.get("start", query.get("startyear"))
            http.asked.append((start, query.get("end", query.get("endyear"))))
            try:
                if product == "seriescalc":
                    body = pvgis_file(query, http.max_days)
                else:
                    body = http.edit(nasa_file(product, query, http.max_days))
                status = 503 if start in http.down_at else 200
            except Refusal as refusal:
                body = json.dumps({"messages": [str(refusal)]})
                status = 422
            self.send_response(status)
            self.end_headers()
            self.wfile.write(b"Down" if status == 503 else body.encode())

        def log_message(self, *_):
            pass

    def fetch(source="nasa_power", **arguments):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", SunvaneWarning)
            download = fetch_weather(Site(2.5, 104), source, **{"url": http.url, "retries": 0} | arguments)
        http.warnings = "\n".join(str(warning.message) for warning in caught)
        return download

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        http.url = f"http://127.0.0.1:{http.server_port}"
        http.asked = []
        http.down_at = []
        http.max_days = 10**6
        http.edit = str
        http.fetch = fetch
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        yield http
        http.shutdown()


def assert_has_every_row(table, first, last, step):
    times = pd.date_range(first, last, freq=step)
    assert table.frame["time"].dt.tz_localize(None).tolist() == times.tolist()
    assert table.frame["wind_speed"].to_numpy() == pytest.approx(wind_at(times))


def test_a_failed_download_goes_on_and_gives_one_file_that_inspect_reads(provider, capsys):
    provider.max_days = 366
    provider.down_at = ["20200101"]
    place = ["site.latitude=2.5", "site.longitude=104"]
    command = ["fetch", *place, "start=2019", "end=2020", f"url={provider.url}", "cache=cache", "retries=0", "out=out"]
    assert main(command) == 2
    assert "stopped at 2020-01-01 to 2020-12-31, after 1 of 2 parts" in " ".join(capsys.readouterr().err.split())
    provider.down_at = []
    assert main(command) == 0
    assert provider.asked == [("20190101", "20191231"), ("20200101", "20201231"), ("20200101", "20201231")]
    assert "01/01/2019 through 12/31/2020 in LST" in Path("out/nasa_power.csv").read_text()
    assert main(["inspect", "data.path=out/nasa_power.csv", *place, "out=seen"]) == 0
    fetched, seen = [json.loads(Path(out, "result.json").read_text()) for out in ("out", "seen")]
    assert (seen["rows"], seen["data_hash"]) == (8760 + 8784, fetched["data_hash"])
    assert "start=20190101&end=20201231" in fetched["request"] and not fetched["cached"]
    assert {"ghi", "dni", "dhi"} <= set(fetched["columns"])

    assert provider.fetch(start=2020, end=2020, cache="cache").summary["cached"]


def test_hours_that_are_refused_are_halved_and_meet_at_local_midnight(provider):
    provider.max_days = 70
    with on_work(lambda: pytest.fail("A download started a run.")):
        download = provider.fetch(start=2020, end=2020, cache="cache")
    assert_has_every_row(download.table, "2020-01-01", "2020-12-31 23:00", "h")
    assert download.table.frame["time"].iloc[0] == pd.Timestamp("2019-12-31 17:00", tz="UTC")
    provider.asked.clear()
    assert provider.fetch(start=2020, end=2020, cache="cache").content == download.content and not provider.asked


@pytest.mark.parametrize(
    ("source", "step", "start", "end"),
    [("nasa_power", "day", 2018, 2020), ("nasa_power", "month", 2016, 2020), ("pvgis", "hour", 2022, None)],
)
def test_joined_halves_are_the_file_of_one_request(provider, source, step, start, end):
    provider.edit = lambda text: text.replace("\r\n", "\n")
    whole = provider.fetch(source, step=step, start=start, end=end)
    assert len(provider.asked) == 1
    provider.max_days = 400
    joined = provider.fetch(source, step=step, start=start, end=end)
    assert len(provider.asked) > 3 and joined.content == whole.content and joined.summary == whole.summary


def test_a_row_that_two_parts_have_is_kept_once(provider):
    provider.max_days = 200
    july_first = nasa_file("daily", {"start": "20200701", "end": "20200701", "parameters": RELEASED_PARAMETERS}, 9)
    row = july_first.splitlines()[-1]
    provider.edit = lambda text: f"{text}{row},5,6\n" if "through 06/30" in text else text
    download = provider.fetch(step="day", start=2020, end=2020)
    assert download.content.count(b"\n2020,7,1,") == 1
    assert_has_every_row(download.table, "2020-01-01", "2020-12-31", "D")


def test_years_without_radiation_are_named_and_joined_to_those_with_it(provider):
    provider.max_days = 366
    table = provider.fetch(step="day", start=1983, end=1984).table
    assert "no radiation before 1984" in provider.warnings
    assert_has_every_row(table, "1983-01-01", "1984-12-31", "D")
    assert table.frame["irradiation"].fillna(-1).tolist() == [-1] * 365 + [5] * 366


def test_the_running_year_ends_today_and_its_missing_values_stay_empty(provider):
    frame = provider.fetch(start=2024, end=2025).table.frame
    assert provider.asked == [("20240101", "20241231"), ("20250101", "20250310")]
    assert "after 2023 may be incomplete" in provider.warnings
    hours = frame.set_index(frame["time"].dt.tz_localize(None))
    assert hours["wind_speed"].last_valid_index() == pd.Timestamp("2025-03-07 23:00")
    assert hours["ghi"][hours["ghi"] != 0].last_valid_index() == pd.Timestamp("2024-11-30 15:00")
    assert hours["ghi"].min() == 0


def test_a_provisional_answer_is_renewed_on_a_later_day_and_serves_if_that_fails(provider):
    def fetch_after_saving_on(day):
        (file,) = Path("cache").iterdir()
        os.utime(file, (datetime.fromisoformat(day).timestamp(),) * 2)
        return provider.fetch(step="day", start=2023, end=2023, cache="cache").summary["cached"]

    provider.fetch(step="day", start=2023, end=2023, cache="cache")
    assert fetch_after_saving_on("2024-07-01") and len(provider.asked) == 1
    assert not fetch_after_saving_on("2024-02-01")
    provider.down_at = ["20230101"]
    assert fetch_after_saving_on("2024-02-01") and "may have newer values" in provider.warnings


@pytest.mark.parametrize(
    ("step", "product", "further", "dates"),
    [
        ("hour", "hourly", "", "start=20190101&end=20201231&time-standard=LST"),
        ("day", "daily", ",T2M_MIN,T2M_MAX", "start=20190101&end=20201231&time-standard=LST"),
        ("month", "monthly", "", "start=2019&end=2020"),
    ],
)
def test_the_cache_of_the_release_serves_until_it_is_refreshed(provider, step, product, further, dates):
    query = f"parameters={RELEASED_PARAMETERS}{further}&community=RE&format=CSV&latitude=2.5&longitude=104.0&{dates}"
    address = f"{provider.url}/{product}/point?{query}"
    content = nasa_file(product, dict(parse_qsl(query)), 10**6).replace("POWER Data", "POWER Old Data").encode()
    Path(f"nasa_power-{hashlib.sha256(address.encode()).hexdigest()[:24]}.csv").write_bytes(content)
    arguments = {"step": step, "start": 2019, "end": 2020, "cache": "."}
    download = provider.fetch(**arguments)
    assert (download.content, download.summary["request"], provider.asked) == (content, address, [])
    refreshed = provider.fetch(**arguments, refresh=True)
    assert provider.fetch(**arguments).content == refreshed.content != content


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"start": 2000}, "start .* from 2001 to 2025, not 2000. step='day' goes back to 1981"),
        ({"end": 1999}, "end .* from 2001 to 2025, not 1999"),
        ({"step": "day", "start": 1980}, "from 1981 to 2025, not 1980. Its radiation starts in 1984"),
        ({"step": "month", "end": 2026}, "from 1981 to 2025, not 2026"),
        ({"step": "climatology", "start": 1971, "end": 2000}, "from 1981 to 2025, not 1971"),
        ({"source": "pvgis", "step": "hour", "end": 2024}, "from 2005 to 2023, not 2024"),
        ({"source": "pvgis", "start": 2004}, "from 2005 to 2023, not 2004"),
        ({"source": "pvgis", "start": 2015}, "at least 10 years, and 2015 to 2023 is too short"),
        ({"source": "pvgis", "end": 2013}, "at least 10 years, and 2005 to 2013 is too short"),
    ],
)
def test_years_that_the_source_lacks_are_refused_before_any_request(provider, arguments, message):
    with pytest.raises(SunvaneError, match=message):
        provider.fetch(**arguments)
    assert not provider.asked


@pytest.mark.parametrize(
    ("today", "step", "start", "end", "periods"),
    [
        ("2025-06-30", "day", None, None, ["2019-01-01 to 2023-12-31"]),
        ("2025-07-01", "day", None, None, ["2020-01-01 to 2024-12-31"]),
        ("2025-07-01", "day", None, 1982, ["1981-01-01 to 1982-12-31"]),
        ("2025-07-01", "hour", None, 2002, ["2001-01-01 to 2001-12-31", "2002-01-01 to 2002-12-31"]),
        ("2025-07-01", "hour", 2025, None, ["2025-01-01 to 2025-07-01"]),
        ("2025-01-01", "hour", 2023, 2025, ["2023-01-01 to 2023-12-31", "2024-01-01 to 2025-01-01"]),
    ],
)
def test_the_parts_cover_only_years_that_exist(monkeypatch, today, step, start, end, periods):
    monkeypatch.setattr(_years, "today", lambda: date.fromisoformat(today))
    request = checked_request("nasa_power", 2.5, 104.0, step, start, end, None)
    assert [str(part.period) for part in request.parts()] == periods


def test_another_version_of_pvgis_checks_its_own_years():
    assert "endyear=2024" in checked_request("pvgis", 2.5, 104.0, "hour", 2020, 2024, "http://127.0.0.1/v6").address()
    with pytest.raises(SunvaneError, match="from 2005 to 2023"):
        checked_request("pvgis", 2.5, 104.0, "hour", 2020, 2024, "http://127.0.0.1/v5_3/")


def test_halving_ends_at_a_month_with_the_providers_words(provider):
    provider.max_days = 10
    with pytest.raises(SunvaneError, match="Please shorten"):
        provider.fetch(start=2020, end=2020)
    assert [end for _, end in provider.asked] == ["20201231", "20200630", "20200331", "20200131"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("in LST", "in UTC", "some are in UTC"),
        ("(kPa)", "(hPa)", "PS in both kPa and hPa"),
        ("-END HEADER-", "", "damaged"),
    ],
)
def test_parts_that_disagree_are_not_joined(provider, old, new, cause):
    provider.max_days = 200
    provider.edit = lambda text: text.replace(old, new) if "through 12/31" in text else text
    with pytest.raises(SunvaneError, match=f"cannot be joined.*{cause}"):
        provider.fetch(step="day", start=2020, end=2020)
