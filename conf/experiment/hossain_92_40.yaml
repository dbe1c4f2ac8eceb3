# @package _global_
# Hossain (2017) with 92 months to train and 40 to test.
defaults:
  - hossain
  - _self_

split:
  test: 40
