version: 1
title: Two-layer QG, against the ensemble Kalman filter
help: 2048 variables, by rank (at a fixed ensemble size) and by ensemble size (at rank 32).
combine: separate
experiment:
  preset: qg
  duration: 6
  compare_every: 25
  filters:
    - {method: dlr-jmco, members: 100, rank: 32}
    - {method: dlr-trad, members: 100, rank: 32}
    - {method: dlr-pf, members: 100, rank: 32}
    - {method: pf, members: 100}
  reference: {method: enkf, members: 1000}
vary:
  - rank: [8, 16, 24, 32]
  - members: [50, 100, 200]
seeds: 3
full:
  experiment:
    preset: qg
    filters:
      - {method: dlr-jmco, members: 1000, rank: 32}
      - {method: dlr-trad, members: 1000, rank: 32}
      - {method: dlr-pf, members: 1000, rank: 32}
      - {method: pf, members: 1000}
    reference: {method: enkf, members: 100000}
  vary:
    - rank: [4, 8, 16, 24, 32, 48]
    - members: [50, 100, 250, 1000, 2500]
  seeds: 5
