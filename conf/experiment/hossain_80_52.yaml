# @package _global_
# Hossain (2017) with 80 months to train and 52 to test.
defaults:
  - hossain
  - _self_

split:
  test: 52
