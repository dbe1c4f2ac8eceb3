"""The keys with which `assess` and `adequacy` take a turbine."""

from dataclasses import dataclass, replace

from sunvane._errors import warn
from sunvane.generation import CurveKeys, PowerCurve, read_curve_points


@dataclass
class TurbineConfig(CurveKeys):
    """The keys of a case's power curve, or `path` to a table of speed in m/s and power in kW."""

    path: str | None = None

    def own_curve(self) -> PowerCurve | None:
        """The curve that the keys describe. It is None if they give nothing but a hub height."""
        if self == TurbineConfig(hub_height=self.hub_height):
            return None
        if not self.path:
            return self.power_curve()
        speeds, powers_kw = read_curve_points(self.path)
        curve = replace(self, curve_speeds=speeds, curve_kw=powers_kw).power_curve()
        if not curve.is_table:
            warn("turbine.path has no effect beside turbine.model or turbine.rated_speed. Leave one of them out.")
        elif self.curve_speeds or self.curve_kw:
            warn("turbine.curve_speeds and turbine.curve_kw have no effect beside turbine.path.")
        return curve
