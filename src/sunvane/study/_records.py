"""The record that a study starts from: the user's, the case's own, or the demo's."""

from dataclasses import dataclass, replace

from sunvane._errors import SunvaneError
from sunvane._wording import spelled
from sunvane.readers import read_builtin
from sunvane.sizing import (
    EXAMPLE_WEATHER,
    Case,
    case_site,
    case_weather,
    case_weather_name,
    example_weather,
    has_source,
    locate_weather,
    monthly_means,
)
from sunvane.timeseries import (
    RADIATION_COMPONENTS,
    Site,
    Table,
    TableLike,
    are_apart,
    as_table,
    one_station,
    position_of,
)

DEMO_DAYS_KEPT = 7  # of each month
DEMO_HEADING = "The demo: a year at Sand Point, Alaska, with most of its radiation hidden."
DEMO_NOTICE = (
    "This is the demo, on the typical year of Sand Point, Alaska. Its radiation is hidden but for the first week of "
    "each month, as if a pyranometer had been borrowed. The hidden part serves only to check the design at the end."
)


@dataclass
class StartingRecord:
    """What a study is given, before any of it is estimated.

    Attributes
    ----------
    table : at the case's site and wind height where it states none, and on the site's clock. It is None if there is
        only a reference.
    source : what it is called, such as its file.
    is_example : whether it is the built-in year that serves when no weather is named.
    is_from_means : whether it is only the case's twelve monthly means.
    """

    table: Table | None
    source: str | None
    is_example: bool = False
    is_from_means: bool = False


def starting_record(
    data: TableLike | None, case: Case, site: Site | None, wind_height: float | None, has_reference: bool
) -> StartingRecord:
    if data is not None:
        return StartingRecord(located(case, data, site, wind_height), source=None)
    if has_source(case.weather):
        own_weather = case_weather(case)
        assert own_weather is not None
        table = located(case, own_weather, site, wind_height)
        return StartingRecord(table, case_weather_name(case), is_from_means=bool(monthly_means(case.weather)))
    if has_reference:
        return StartingRecord(None, source=None)
    refuse_site_without_weather(case, site or Site())
    return StartingRecord(located(case, example_weather(case), site, wind_height), EXAMPLE_WEATHER, is_example=True)


def located(case: Case, data: TableLike, site: Site | None, wind_height: float | None) -> Table:
    return locate_weather(case, one_station(as_table(data, site, wind_height)))


def refuse_site_without_weather(case: Case, site: Site) -> None:
    """The example's weather would size a system for Alaska, under the name of the user's site."""
    place = site.filled_from(case_site(case))
    if are_apart(place, read_builtin(EXAMPLE_WEATHER).site):
        data = spelled("data.path=FILE", "its records as data")
        fetch = spelled("fetch.source=nasa_power", "fetch='nasa_power'")
        raise SunvaneError(
            f"There is no weather for the site at {position_of(place)}. Give {data} or, to download it, {fetch}."
        )


def with_radiation_hidden(table: Table) -> Table:
    """The demo's record."""
    frame = table.frame
    is_kept = frame["time"].dt.day <= DEMO_DAYS_KEPT
    columns = frame.filter(["ghi", "irradiation", *RADIATION_COMPONENTS])
    radiation = {name: values.where(is_kept) for name, values in columns.items()}
    return replace(table, frame=frame.assign(**radiation))
