# A longhouse at Lundu, Sarawak, sized by the method and figures of Afrouzi et al. (2021).
# It reproduces the paper, whose yields are taken as given: its turbine exceeds the Betz limit, and its watts become
# watt-hours a day. Do not buy on them.
format_version: 2
name: lundu
currency: RM

worst_month:            # one month in place of a year of weather; the battery starts it full
  pv_kwh: 11.30377      # of one module
  turbine_kwh: 23.19889
  min_cover: 1.1        # the month's yield over its load
  max_cover: 1.2
  sun_from: 7
  sun_until: 15
  sunless_days: 2

load:
  profile_kw: [0.1, 0.1, 0.1, 0.1, 0.1, 0.172, 0.208, 0.1, 0.1, 0.1, 0.1, 0.2,
               0.2, 0.18, 0.15, 0.23, 0.1, 0.1, 0.2, 0.38, 0.49, 0.46, 0.28, 0.1]

economics: {method: life_cycle, years: 20, discount_rate: 0.05, inflation: 0.06, salvage_share: 0.05}

constraints: {max_lpsp: 0}

pv:
  module_watts: 110
  size: 11
  search: {min: 1, max: 20}
  capital: 995
  installation: 0.4
  upkeep_per_year: 9.95
  life_years: 20

turbine:
  model: Pitchwind-30
  bus: dc
  size: 1
  search: {min: 1, max: 8}
  capital: 37440
  installation: 0.2
  upkeep_per_year: 1123.2
  life_years: 20

battery:
  size: 9
  search: {min: 1, max: 15}
  capital: 2205
  life_years: 7
  capacity_kwh: 2.49
  min_soc: 0.5
  round_trip_efficiency: 1
  max_charge_rate: 1
  max_discharge_rate: 1

converter: {size: 1, capital: 1500, upkeep_per_year: 15, life_years: 2, efficiency: 0.92}
