# @package _global_
# Salisu (2020): radiation from four raw measurements, through two wavelet levels, with a model for each component.
defaults:
  - override /task: solar
  - override /data: greensboro
  - override /model: wt_anfis

task:
  form: raw
model:
  rules: grid  # the rules and the family are our choice
  wavelet: {family: db2, level: 2, per_component: true}
