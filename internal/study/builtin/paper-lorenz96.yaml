version: 1
title: Lorenz-96 at F = 4
help: Error against the truth, by rank (at a fixed ensemble size) and by ensemble size (at rank 13).
combine: separate
scores: [rmse]
experiment:
  preset: lorenz96
  filters:
    - {method: dlr-jmco, members: 100, rank: 13}
    - {method: dlr-trad, members: 100, rank: 13}
    - {method: dlr-pf, members: 100, rank: 13}
    - {method: pf, members: 100}
    - {method: dlr-pf-compl, members: 100, rank: 13}
    - {method: enkf, members: 100}
  reference: {method: pf, members: 2000}
vary:
  - rank: [5, 9, 13, 17, 25]
  - members: [25, 100, 400, 1000]
seeds: 5
full:
  experiment:
    preset: lorenz96
    filters:
      - {method: dlr-jmco, members: 1000, rank: 13}
      - {method: dlr-trad, members: 1000, rank: 13}
      - {method: dlr-pf, members: 1000, rank: 13}
      - {method: pf, members: 1000}
      - {method: dlr-pf-compl, members: 1000, rank: 13}
      - {method: enkf, members: 1000}
    reference: {method: pf, members: 150000}
  vary:
    - rank: [3, 5, 7, 9, 11, 13, 15, 17, 20, 25, 30]
    - members: [25, 100, 300, 1000, 3000, 10000]
  seeds: 10
