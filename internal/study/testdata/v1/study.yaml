version: 1
title: Rank on Lorenz-63
help: A frozen sample of the study file.
experiment:
  preset: lorenz63
  duration: 3
  filters:
    - {method: dlr-jmco, members: 20, rank: 2}
    - {method: enkf, members: 20}
  reference: {method: pf, members: 500}
vary:
  - rank: [1, 2]
combine: grid
seeds: 2
scores: [rmse, cov_error]
full:
  seeds: 20
