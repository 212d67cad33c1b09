version: 1
title: Advection, discrete observations
help: Errors against a Kalman reference, by rank (at a fixed ensemble size) and by ensemble size (at rank 12).
combine: separate
experiment:
  preset: advection
  observations: {mode: discrete, every: 10}
  compare_every: 11  # so that the comparisons move through the observation cycle
  filters:
    - {method: dlr-jmco, members: 400, rank: 12}
    - {method: dlr-trad, members: 400, rank: 12}
    - {method: dlr-pf, members: 400, rank: 12}
  reference: {method: kalman}
vary:
  - rank: [4, 8, 12, 16, 24]
  - members: [25, 100, 400, 1600]
seeds: 5
full:
  experiment:
    preset: advection
    observations: {mode: discrete, every: 10}
    compare_every: 11  # so that the comparisons move through the observation cycle
    filters:
      - {method: dlr-jmco, members: 1000, rank: 12}
      - {method: dlr-trad, members: 1000, rank: 12}
      - {method: dlr-pf, members: 1000, rank: 12}
    reference: {method: enkf, members: 100000}
  vary:
    - rank: [2, 4, 6, 8, 10, 12, 16, 24]
    - members: [25, 50, 100, 250, 1000, 2500, 10000]
  seeds: 10
