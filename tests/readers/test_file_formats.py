"""Workbooks, web pages, JSON, NetCDF and archives, and the size limit in each."""

import bz2
import io
import json
import lzma
import struct
import sys
import tarfile
import warnings
import zipfile
from datetime import datetime, time
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest

from sunvane import Site, SunvaneError
from sunvane.readers.files import _limit, read_worksheets

TEXT = "time,wind_speed\n2021-01-01,1.5\n2021-01-02,2.5\n"
LAYOUTS = Path(__file__).parent / "layouts"


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def xlsx(**rows_by_title):
    book = openpyxl.Workbook()
    for title, rows in rows_by_title.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def ods(rows, manifest=""):
    content = (
        '<office:document-content xmlns:office="o" xmlns:table="t" xmlns:text="x"><office:body><office:spreadsheet>'
        f'<table:table table:name="Log">{rows}</table:table></office:spreadsheet></office:body>'
        "</office:document-content>"
    )
    manifest = f"<manifest:manifest><manifest:file-entry>{manifest}</manifest:file-entry></manifest:manifest>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": manifest, "content.xml": content})


def ods_text(text, repeats=1):
    kind = f'office:value-type="string" table:number-columns-repeated="{repeats}"'
    return f"<table:table-cell {kind}><text:p>{text}</text:p></table:table-cell>"


def xlsb(rows):
    """A workbook of numbers and texts, in the records of Microsoft's MS-XLSB."""

    def record(kind, data=b""):
        head = bytes([kind]) if kind < 128 else bytes([kind % 128 + 128, kind // 128])
        return head + bytes([len(data)]) + data

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 1)) + record(145)
    for number, row in enumerate(rows):
        sheet += record(0, struct.pack("<I", number) + bytes(13))
        for column, value in enumerate(row):
            cell = struct.pack("<II", column, 0)
            sheet += (
                record(6, cell + wide(value)) if isinstance(value, str) else record(5, cell + struct.pack("<d", value))
            )
    book = record(156, bytes(8) + wide("rId1") + wide("Log")) + record(144) + record(132)
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    members = {
        "[Content_Types].xml": "<Types/>",
        "_rels/.rels": link.format(f"{kind}/officeDocument", "xl/workbook.bin"),
    }
    members["xl/_rels/workbook.bin.rels"] = link.format(f"{kind}/worksheet", "worksheets/sheet1.bin")
    return zipped(members | {"xl/workbook.bin": book, "xl/worksheets/sheet1.bin": sheet + record(146) + record(130)})


ODS_ROWS = f"<table:table-row>{ods_text('time')}{ods_text('wind_speed')}</table:table-row>" + "".join(
    f'<table:table-row><table:table-cell office:value-type="date" office:date-value="2021-01-0{day}"/>'
    f'<table:table-cell office:value-type="float" office:value="{day}.5"/></table:table-row>'
    for day in (1, 2)
)
HTML = """<html><head><title>7</title><style>td {}</style></head><body><h1>Mast &amp; logger</h1><table>
<tr><th rowspan=2>Date<th colspan=2>Wind</tr><tr><th>speed<br>(m/s)<th>gust</tr>
<tr><td>2021-01-01<td><b>1.5</b><td>9<tr><td>2021-01-02<td>2.5&nbsp;<td>9</table></body></html>"""
XML = """<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">
<Worksheet ss:Name="Log"><Table><Row><Cell><Data>time</Data></Cell><Cell><Data>a</Data></Cell>
<Cell><Data>wind_speed</Data></Cell></Row>
<Row><Cell><Data>2021-01-01T00:00:00.000</Data></Cell><Cell ss:Index="3"><Data>1.5</Data></Cell></Row>
<Row><Cell><Data>2021-01-02T00:00:00.000</Data></Cell><Cell/><Cell><Data>2.5</Data></Cell></Row>
</Table></Worksheet></Workbook>"""


def tarred():
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        entry = tarfile.TarInfo("a/log.csv")
        entry.size = len(TEXT)
        archive.addfile(entry, io.BytesIO(TEXT.encode()))
    return file.getvalue()


SAME_RECORDS = {
    "ods": ods(ODS_ROWS),
    "xlsb": xlsb([("time", "wind_speed"), ("2021-01-01", 1.5), ("2021-01-02", 2.5)]),
    "html": HTML,
    "xml": XML,
    "tabs": TEXT.replace(",", "\t").encode("utf-16"),
    "bz2": bz2.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode()),
    "tar": tarred(),
    "nested": zipped({"inner.zip": zipped({"log.csv": TEXT}), "notes.json": "{}"}),
    "records": '[{"time": "2021-01-01", "wind_speed": 1.5}, {"wind_speed": 2.5, "time": "2021-01-02"}]',
    "lines": '{"time": "2021-01-01", "wind": {"speed": 1.5}}\n{"time": "2021-01-02", "wind": {"speed": 2.5}}\n',
    "lists": '{"units": {"wind": "km/h"}, "daily": {"time": ["2021-01-01", "2021-01-02"], "wind": [5.4, 9]}}',
    "keyed": '{"2021-01-01": {"wind_speed": 1.5}, "2021-01-02": {"wind_speed": 2.5}}',
    "series": '{"wind_speed": {"1609459200000": 1.5, "1609545600000": 2.5}}',
    "split": '{"columns": ["wind_speed"], "index": ["2021-01-01", "2021-01-02"], "data": [[1.5], [2.5]]}',
}


@pytest.mark.parametrize("kind", SAME_RECORDS)
def test_the_content_tells_the_format(read, kind):
    frame = read(SAME_RECORDS[kind], name="file.xls").frame
    assert frame["time"].dt.strftime("%Y-%m-%d %H").tolist() == ["2021-01-01 00", "2021-01-02 00"]
    assert frame["wind_speed"].tolist() == [1.5, 2.5]


def test_an_old_workbook_and_one_that_is_cut_short(read):
    expected = pd.read_csv(LAYOUTS / "expected.csv", index_col="file").loc["load_old_excel.xls"]
    content = (LAYOUTS / "load_old_excel.xls").read_bytes()
    assert read(content).frame["load"].mean() == pytest.approx(expected["mean_load"], abs=0.002)
    with pytest.raises(SunvaneError, match="not a sound workbook"):
        read(content[:1500])


def test_times_in_cells_get_the_nearest_second():
    row = [datetime(2021, 1, 1, 0, 59, 59, 997_000), time(23, 59, 59, 990_000), time(1, 0, 7, 4000), "01/02/2021"]
    text = read_worksheets("book", xlsx(Log=[row]))["Log"]
    assert text.data == b"2021-01-01 01:00:00,24:00:00,01:00:07,01/02/2021\n"


def test_a_providers_worksheet_is_chosen_before_a_table_of_notes(read):
    era5 = [("valid_time", "t2m", "ssrd"), ("2021-01-01 01:00", 283.15, 0), ("2021-01-01 02:00", 293.15, 0)]
    assert read(xlsx(Notes=[("a", "b"), (1, 2)], Data=era5)).frame["temp_air"].tolist() == [10, 20]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "has a password"),
        (ods(ODS_ROWS, "<manifest:encryption-data></manifest:encryption-data>"), "has a password"),
        (b"GRIB\0\0\0\x02" + bytes(40), "Download it as NetCDF or CSV"),
        (b"\x89HDF\r\n\x1a\n" + bytes(40), "not a sound NetCDF"),
        (b"CDF\x01" + struct.pack(">3I", 0, 10, 2**29) + bytes(40), "not a sound NetCDF"),
        ("<html><body>Service unavailable</body></html>", "holds no table"),
        ('{"error": true, "reason": "Latitude must be in range"}', "answer of a service: 'Latitude must be in range'"),
        ('{"detail": [{"loc": "start", "msg": "too early"}]}', "too early"),
        ('[{"time": "2021-01-01", "wind', "not sound JSON"),
        ("[" * 100_000, "not sound JSON"),
        (bz2.compress(TEXT.encode())[:-9], "damaged"),
    ],
    ids=lambda value: str(value)[:20] if isinstance(value, str) else "bytes",
)
def test_what_cannot_be_read_is_named(read, content, cause):
    with pytest.raises(SunvaneError, match=cause):
        read(content)


def test_the_fields_of_json_are_its_title(read):
    records = [{"date": f"2021-01-0{day}", "load": 1.234} for day in (1, 2)]
    table = read(json.dumps({"meta": {"latitude": 9.5, "longitude": -3}, "data": records}))
    assert (table.site.latitude, table.site.longitude, table.frame["load"][0]) == (9.5, -3, 1.234)


def test_a_folder_takes_further_formats_only_if_it_has_no_plain_tables(read, tmp_path):
    (tmp_path / "result.json").write_text('{"rows": 2}')
    (tmp_path / "README.txt").write_text("Notes")
    (tmp_path / "a.json").write_text(SAME_RECORDS["records"])
    assert read(tmp_path).frame["wind_speed"].tolist() == [1.5, 2.5]
    (tmp_path / "README.txt").unlink()
    (tmp_path / "b.xls").write_text(HTML)
    (tmp_path / "c.csv").write_text(TEXT.replace(".5", ""))
    assert read(tmp_path).frame["wind_speed"].tolist() == [1, 2]
    assert "left out 'b.xls'" in read.said


@pytest.fixture(scope="module")
def xr():
    with warnings.catch_warnings(action="ignore"):
        import netCDF4  # noqa: F401
        import xarray
    return xarray


@pytest.fixture
def netcdf(xr, tmp_path):
    """Writes variables and coordinates. The times are three hours unless given."""

    def netcdf(variables, coordinates=(), name="file.nc", **options):
        hours = ("time", [1, 2, 3], {"units": "hours since 2021-01-01"})
        with warnings.catch_warnings(action="ignore"):
            xr.Dataset(variables, {"time": hours, **dict(coordinates)}).to_netcdf(tmp_path / name, **options)
        return tmp_path / name

    return netcdf


WIND = {"standard_name": "wind_speed", "units": "m s-1"}
GRID = {"lat": [10.0, 9.0], "lon": [358.0, 359.0]}


@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_packed_values_of_the_nearest_grid_point(read, netcdf, kind):
    values = np.arange(12.0).reshape(3, 2, 2)
    values[1, 1, 0] = np.nan
    packing = {"w": {"dtype": "int16", "scale_factor": 0.5, "add_offset": 4, "_FillValue": -32767}}
    path = netcdf({"w": (("time", "lat", "lon"), values, WIND)}, GRID, format=kind, encoding=packing)
    table = read(path, site=Site(9.1, -2))
    assert table.frame["wind_speed"].fillna(-1).tolist() == [2, -1, 10]
    assert table.frame["time"][0] == pd.Timestamp("2021-01-01 01:00Z")
    assert "9, -2, 11.1 km from the site" in read.said  # a degree of latitude is 111 km
    with pytest.raises(SunvaneError, match=r"grid of 4 points.*latitude=DEGREES"):
        read(path)
    with pytest.raises(SunvaneError, match="outside the grid"):
        read(path, site=Site(9, 2))
    with pytest.raises(SunvaneError, match=r"cut short|not a sound"):
        read(path.read_bytes()[:-20], site=Site(9, -2))


def test_a_grid_that_is_not_aligned_with_north(read, netcdf):
    place = {"lat": (("y", "x"), [[0, 0.1], [1, 1.1]]), "lon": (("y", "x"), [[0, 1], [0.1, 1.1]])}
    path = netcdf({"w": (("time", "y", "x"), np.arange(12.0).reshape(3, 2, 2), WIND)}, place)
    assert read(path, site=Site(0.2, 0.9)).frame["wind_speed"].tolist() == [1, 5, 9]


def test_heights_join_the_name(read, netcdf):
    by_height = netcdf({"ws": (("time", "height"), [[1, 2], [3, 4], [5, 6]], WIND)}, {"height": [10, 100]})
    assert read(by_height, wind_height=100).frame["wind_speed"].tolist() == [2, 4, 6]
    lone = netcdf({"sfcWind": ("time", [1, 2, 3], WIND)}, {"height": ((), 10.0, {"units": "m"})})
    assert read(lone).wind_height == 10


def test_stations_bounds_and_cell_methods(read, netcdf):
    hours = ("time", [1, 2, 3], {"units": "hours since 2021-01-01", "bounds": "edges"})
    highest = {"standard_name": "air_temperature", "units": "K", "cell_methods": "time: maximum"}
    variables = {
        "w": (("station", "time"), [[1, 2, 3], [4, 5, 6]], WIND),
        "x": (("station", "time"), np.full((2, 3), 283.15), highest),
        "edges": (("time", "two"), [[0, 1], [1, 2], [2, 3]]),
    }
    place = {"station": ["A", "B"], "lat": ("station", [1, 2]), "lon": ("station", [3, 4])}
    frame = read(netcdf(variables, {"time": hours, **place})).at_station("B").frame
    assert (frame["wind_speed"].tolist(), frame["temp_max"][0]) == ([4, 5, 6], 10)
    assert frame["time"][0] == pd.Timestamp("2021-01-01 00:00Z")


def test_a_direction_towards_is_turned(read, netcdf):
    towards = {"standard_name": "wind_to_direction", "units": "degree"}
    assert read(netcdf({"d": ("time", [0, 90, 270], towards)})).frame["wind_direction"].tolist() == [180, 270, 90]


def test_calendars_of_models(read, netcdf):
    def days(calendar):
        time = ("time", [57, 58, 59], {"units": "days since 2020-01-01", "calendar": calendar})
        return netcdf({"w": ("time", [1, 2, 3], WIND)}, {"time": time})

    assert read(days("noleap")).frame["time"].dt.strftime("%d %b").tolist() == ["27 Feb", "28 Feb", "01 Mar"]
    with pytest.raises(SunvaneError, match="calendar '360_day'"):
        read(days("360_day"))


def test_era5_in_two_versions_and_two_files(read, netcdf):
    early_and_final = [[283.15, np.nan], [284.15, np.nan], [np.nan, 285.15]]
    place = {"latitude": 0.0, "longitude": 180.0, "number": 0}
    instants = netcdf(
        {"t2m": (("time", "expver"), early_and_final, {"units": "K"})}, place | {"expver": [1, 5]}, "i.nc"
    )
    sums = netcdf({"ssrd": ("time", [360_000, 720_000, 0], {"units": "J m**-2"})}, place, "a.nc")
    frame = read(zipped({"instant.nc": instants.read_bytes(), "accum.nc": sums.read_bytes()})).frame
    assert (frame["temp_air"].tolist(), frame["ghi"].tolist()) == ([10, 11, 12], [100, 200, 0])
    assert frame["time"][0] == pd.Timestamp("2021-01-01 00:00Z")


def test_the_size_limit_counts_after_unpacking(read, netcdf, monkeypatch):
    parquet = io.BytesIO()
    pyarrow.parquet.write_table(pa.table({"note": ["x" * 1000] * 200}), parquet)
    levels = netcdf({"w": (("time", "z"), np.zeros((3, 5000), "int8"))}, encoding={"w": {"zlib": True}})
    contents = [
        parquet.getvalue(),
        levels,
        ods(f"<table:table-row>{ods_text('x' * 1000, repeats=200)}</table:table-row>"),
        zipped({"inner.zip": zipped({"log.csv": TEXT + "\n" * 200_000})}),
        lzma.compress(b"\n" * 200_000, preset=0),
        "[" + "{}," * 5000 + "{}]",
    ]
    monkeypatch.setattr(_limit, "MAX_BYTES", 100_000)
    for content in contents:
        with pytest.raises(SunvaneError, match="too large"):
            read(content)


def test_a_grid_beyond_the_limit_still_gives_its_point(read, netcdf, monkeypatch):
    grid = {"lat": np.arange(80.0), "lon": np.arange(80.0)}
    path = netcdf({"w": (("time", "lat", "lon"), np.ones((3, 80, 80)), WIND)}, grid)
    monkeypatch.setattr(_limit, "MAX_BYTES", 100_000)
    assert read(path, site=Site(5, 5)).frame["wind_speed"].tolist() == [1, 1, 1]


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces the limit on a process's memory.")
def test_a_far_off_cell_ends_in_a_message(read, monkeypatch):
    monkeypatch.setattr(_limit, "MAX_BYTES", 100_000)
    gap = '<table:table-row table:number-rows-repeated="90000"><table:table-cell/></table:table-row>'
    far = f'<table:table-row><table:table-cell table:number-columns-repeated="1000"/>{ods_text("x")}</table:table-row>'
    with pytest.raises(SunvaneError, match=r"too large.*stray cell"):
        read(ods(ODS_ROWS + gap + far))
