"""From a DataFrame, through compared models of the sun, to a sized PV-battery-diesel system."""

from sklearn.ensemble import RandomForestRegressor

import sunvane as sv

# Any DataFrame with times and weather will do. This one is a typical year of hours at Miami.
frame = sv.read_builtin("miami").frame
table = sv.Table.from_frame(frame, site=sv.Site(25.8, -80.27), wind_height=10, step="day")

# Estimate each day's radiation from the other instruments, and score every day by a fit that did not see it.
models = ["anfis", "ridge", RandomForestRegressor(n_estimators=50)]
results = [sv.cross_validate(sv.Forecaster("solar", model), table, split="blocks") for model in models]
print(sv.compare_models(results).round(3).to_string())
winner = min(results, key=lambda result: result.scores["validation"]["rmse"])

# Three years of hours from the winner's predictions, with its errors put back so that dark spells return.
years = sv.weather_years(table, years=3, solar=winner)

# The cheapest system for the example village that leaves at most 1 % of its load unserved.
case = sv.Case.example("village").with_changes({"turbine": None, "generators.0.fuel_price": 1.8})
best = sv.size(case, years)
print(best)

# How does that design fare on the measurements?
trace = sv.simulate(case, table, design=best.design)
print(f"\nOn the measured year, {trace.summary['lpsp']:.2%} of the load goes unserved.")
trace.plot_week().savefig("hardest_week.png")
