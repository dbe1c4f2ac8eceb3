source: nasa_power    # nasa_power or pvgis for a record; open_meteo for a weather model's forecasts
site:
  latitude: null      # degrees north
  longitude: null     # degrees east
  altitude: null      # m; null takes the provider's
  utc_offset: null    # h, of the local clock
step: null            # nasa_power: hour (the default), day, month or climatology; pvgis: typical (the default) or hour
start: null           # the first year; null is five years of NASA POWER, or all of PVGIS
                      # nasa_power has hours from 2001, and other steps from 1981; pvgis has 2005 to 2023
                      # open_meteo: a year or a date, for archived earlier runs; null is the coming forecast
end: null             # the last year; open_meteo: a year or a date, and null is today
days: null            # open_meteo: days that a run reaches ahead; null is 7 (at most 16), or with start 4 (at most 7)
weather_model: null   # open_meteo: one model, such as ecmwf_ifs025; null is its best match for the place
url: null             # a mirror, in place of the provider's own address
timeout: 120          # s, for each attempt; at most 86400
retries: 3            # after a time-out, a lost connection or a busy server; at most 10
cache: auto           # a folder; auto is your user's cache folder, null keeps nothing
refresh: false        # download even what the cache has
out: null             # null is a dated folder under outputs/; open_meteo adds its runs to those that the folder has
