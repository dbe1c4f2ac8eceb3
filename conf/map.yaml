model: null           # the folder that train wrote for task=wind_speed model=tnarx on a network
heights: [10, 20, 30, 40]  # m
bounds: null          # [west,south,east,north] in degrees; null is around the stations
cells: 100000
shear: null           # the power law's exponent; null is from roughness, or else 1/7
within_step: null     # the mean cube of hourly speeds over that of a step's means; null is 1.2 for days, 1.6 for months
device: auto          # auto, cpu, cuda, cuda:N or mps
out: null             # null is a dated folder under outputs/
