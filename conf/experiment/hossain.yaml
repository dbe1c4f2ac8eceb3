# @package _global_
# Hossain (2017): power density from the raw monthly speed, 105 months to train and 27 to test.
task:
  form: raw
model:
  rules: grid
  membership: bell
  n_mfs: 3  # the thesis does not state the count
  consequents: search
  polish: false
  population: 100
  iterations: 500
  ridge: 0  # the thesis has no penalties
  premise_penalty: 0
  pso: {inertia: 1.0, damping: 0.99, personal: 2.0, social: 2.0}
  ga: {crossover_share: 0.8, mutation_share: 0.3, mutation_rate: 0.02, selection_pressure: 8.0}
  de: {strategy: rand1bin, crossover: 0.2, scale_min: 0.2, scale_max: 0.8}
