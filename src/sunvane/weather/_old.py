# TEMPORARY
from sunvane.weather._means import hold_by_hour
from sunvane.weather._synthesis import SynthesisSettings, synthesise_hours

Texture, held, synthesised = SynthesisSettings, hold_by_hour, synthesise_hours
