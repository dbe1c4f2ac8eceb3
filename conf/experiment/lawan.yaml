# @package _global_
# Lawan (2018): nine inputs, 250 log-sigmoid units and one output, trained by lions.
defaults:
  - override /task: wind_speed
  - override /split: leave_station_out
  - override /model: tnarx

model:
  narx: {form: paper, hidden: 250, activation: logistic, trainer: lion, delays: 0}  # the paper gives no delays
