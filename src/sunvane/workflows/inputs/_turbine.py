"""The keys with which `assess` and `adequacy` take a turbine."""

from dataclasses import dataclass, fields
from typing import Any

from sunvane.generation import Curve, CurveKeys
from sunvane.readers import read_list

_COLUMNS = {"speed": "(wind)?(speed|velocity)(ms)?|v|ws", "power": "(power|output|p)(kw|w|mw)?|kw"}


@dataclass
class TurbineConfig(CurveKeys):
    """Those of a case's curve, or `path` to a table of speed in m/s and power in kW."""

    path: str | None = None

    def curve(self) -> Curve | None:
        """None if no key describes one."""
        keys: dict[str, Any] = {field.name: getattr(self, field.name) for field in fields(Curve)}
        if self.path:
            listing = read_list(self.path, _COLUMNS, _COLUMNS)
            rows, header = listing.rows, listing.headers["power"].lower().rstrip(" )]")
            listing.require(rows["power"] >= 0, "power", "be 0 or more")
            listing.require(rows["speed"].diff().fillna(rows["speed"] + 1) > 0, "speed", "rise from line to line")
            factor = 1e3 if header.endswith("mw") else 1e-3 if header.endswith("w") and not header.endswith("kw") else 1
            keys |= {"curve_speeds": rows["speed"].tolist(), "curve_kw": (factor * rows["power"]).tolist()}
        return Curve(**keys) if any(value is not None for name, value in keys.items() if name != "hub_height") else None
