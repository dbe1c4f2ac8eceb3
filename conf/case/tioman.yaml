# A resort on Tioman Island, Malaysia, which Hossain (2017) sized with HOMER. `simulate` runs its best design.
# Figures are from the thesis's section 3.5, table 3.8 and appendix A, except those marked "assumed".
format_version: 2
name: tioman
currency: USD

site: {latitude: 2.79, longitude: 104.17, altitude: 0, utc_offset: 8}

weather:                # hours are made from these, with HOMER's default texture
  irradiation: [4.78, 5.76, 5.99, 6.10, 5.55, 5.22, 5.14, 5.30, 5.36, 5.05, 4.23, 4.04]
  wind_speed: [5.36, 4.55, 3.44, 2.38, 2.60, 3.82, 3.85, 4.32, 3.38, 2.74, 3.32, 5.04]
  temp_air: [25.83, 25.84, 26.24, 26.84, 27.18, 27.13, 26.90, 26.83, 26.75, 26.75, 26.52, 26.15]
  wind_height: 50

load:
  daily_kwh: 13048
  day_noise: 0.10
  hour_noise: 0.15
  # Assumed: a hotel's day, with an evening peak that the noise lifts to about the published 1185 kW.
  profile_kw: [450, 420, 400, 400, 400, 430, 500, 570, 590, 560, 540, 560,
               600, 610, 580, 560, 570, 620, 700, 750, 750, 700, 610, 520]
  seasons:
    - {months: [11, 12, 1, 2], scale: 0.9}  # assumed: "slightly low" in the north-east monsoon

economics: {years: 25, discount_rate: 0.08, inflation: 0.02}

constraints: {max_lpsp: 0.001, max_capacity_shortage: 0.01}  # the first is assumed: "negligible"

dispatch:
  strategy: cycle_charging
  set_point: 0.8        # assumed: HOMER's default
  reserve_load: 0.1     # assumed: HOMER's default
  reserve_pv: 0.3
  reserve_wind: 0.5

pv:
  size: 700
  search: {max: 1000, step: 100}
  capital: 2000
  upkeep_per_year: 10
  life_years: 25        # assumed
  tilt: 2.79
  derating: 0.8
  temperature_coefficient: -0.005
  noct: 47
  module_efficiency: 0.13

turbine:
  model: DW52-250       # its curve is assumed to rise with the square of the speed
  size: 5
  search: {max: 10}
  capital: 375000
  replacement: 262500
  upkeep_per_year: 7500
  life_years: 20
  derating: 1

battery:                # 6 V, 1231 Ah
  size: 240
  search: {max: 400, step: 40}
  string_size: 40
  capital: 1200
  replacement: 1170
  upkeep_per_year: 10
  life_years: 20        # assumed
  min_soc: 0.2          # assumed
  capacity_kwh: 7.386
  throughput_kwh: 9300
  round_trip_efficiency: 0.81
  max_charge_rate: 0.126     # 155 A
  max_discharge_rate: 0.169  # 208 A
  kinetic: {capacity_ratio: 0.478, rate_constant: 0.133}

converter:
  size: 600
  search: {max: 1000, step: 100}
  capital: 890
  replacement: 800
  upkeep_per_year: 10
  life_years: 15
  efficiency: 0.9       # as in the text; the table has 0.95
  rectifier_efficiency: 0.85

generators:
  - &generator
    size: 400
    search: {max: 1000, step: 50}
    capital: 220
    replacement: 200
    life_hours: 15000
    upkeep_per_hour: 0.03
    min_load: 0.25
    fuel_intercept: 0.108
    fuel_slope: 0.24
    fuel_price: 0.8
  - {<<: *generator, size: 200, search: {max: 500, step: 50}}
  - {<<: *generator, size: 100, search: {max: 500, step: 50}}
