version: 1
title: Lorenz-63, discrete observations
help: Rank-2 filters against the truth and a large particle filter, by ensemble size.
experiment:
  preset: lorenz63
  observations: {mode: discrete, every: 10}
  compare_every: 11  # so that the comparisons move through the observation cycle
  filters:
    - {method: dlr-jmco, members: 100, rank: 2}
    - {method: dlr-trad, members: 100, rank: 2}
    - {method: dlr-pf, members: 100, rank: 2}
    - {method: pf, members: 100}
  reference: {method: pf, members: 20000}
vary:
  - members: [10, 30, 100, 300, 1000, 3000]
seeds: 9
full:
  experiment:
    preset: lorenz63
    observations: {mode: discrete, every: 10}
    compare_every: 11  # so that the comparisons move through the observation cycle
    filters:
      - {method: dlr-jmco, members: 100, rank: 2}
      - {method: dlr-trad, members: 100, rank: 2}
      - {method: dlr-pf, members: 100, rank: 2}
      - {method: pf, members: 100}
    reference: {method: pf, members: 100000}
  vary:
    - members: [10, 30, 100, 300, 1000, 3000, 10000, 30000]
  seeds: 20
