"""The same moments give the same table, in any order and at any UTC offset."""

import numpy as np
import pandas as pd
import pytest

from sunvane import Site
from sunvane.timeseries import fixed_zone, write_table

PERTH = Site(-32, 116)  # its longitude's zone is UTC+8
OFFSETS_H = (-11, -3.5, 0, 1, 8, 14)


def records(seed):
    """Three whole days on Perth's clock, around a leap day, with a few rows missing."""
    random = np.random.default_rng(seed)
    times = pd.date_range("2020-02-28", periods=3 * 144, freq="10min", tz=fixed_zone(8))
    frame = pd.DataFrame({"time": times, "load": random.integers(1, 99, len(times))})
    return frame.drop(random.choice(np.arange(1, len(times), 6), 9, replace=False))


def rewritten(frame, offset_h, seed):
    return frame.assign(time=frame["time"].dt.tz_convert(fixed_zone(offset_h))).sample(frac=1, random_state=seed)


@pytest.mark.parametrize("step", [None, "hour", "day"])
@pytest.mark.parametrize("seed", range(2))
def test_neither_offset_nor_row_order_nor_splitting_changes_the_table(read, tmp_path, step, seed):
    frame = records(seed)
    expected = frame.set_index("time")["load"]
    if step is not None:
        expected = expected.resample({"hour": "h", "day": "D"}[step]).mean()
    digests = set()
    for offset_h in OFFSETS_H:
        other = rewritten(frame, offset_h, seed)
        parts = [tmp_path / "a.csv", tmp_path / "b.csv"]
        other[:200].to_csv(parts[0], index=False)
        rewritten(other[200:], -offset_h / 2 // 1, seed).rename(columns={"time": "timestamp"}).to_csv(
            parts[1], index=False
        )
        for source in (other, other.to_csv(index=False), parts):
            table = read(source, site=PERTH, step=step)
            assert table.frame["load"].tolist() == pytest.approx(expected.tolist())
            digests.add(table.digest())
    assert len(digests) == 1


def test_a_providers_utc_hours_are_cut_into_days_at_the_sites_midnight(read, real_data, tmp_path):
    file = real_data / "formats/inmet_hourly.csv"
    hours = read(file).frame.set_index("time")["temp_air"]
    by_local_day = hours.tz_convert("Etc/GMT+3").tz_localize(None).resample("D")
    expected = by_local_day.mean()[by_local_day.count() == 24]
    lines = file.read_bytes().splitlines(keepends=True)
    (tmp_path / "a.csv").write_bytes(b"".join(lines[:4000]))
    (tmp_path / "b.csv").write_bytes(b"".join(lines[:9] + lines[4000:]))
    for source in (file, tmp_path):
        table = read(source, step="day")
        assert table.site.utc_offset == -3
        assert table.frame.set_index("time")["temp_air"][expected.index].tolist() == pytest.approx(expected.tolist())


def test_only_the_user_fixes_the_clock_and_a_note_beside_zoned_times_does_not(read, tmp_path):
    file = tmp_path / "clean.csv"
    write_table(read(rewritten(records(0), 0, 0), site=PERTH), file, None)
    assert read(file).site.utc_offset == 0
    assert read(file, step="day").frame["load"].count() == 3
    assert read(file, step="day").site.utc_offset == 8
    assert read(file, step="day", site=Site(utc_offset=0), coverage=0.1).frame["load"].count() == 4
