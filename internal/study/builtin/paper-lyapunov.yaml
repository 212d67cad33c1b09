version: 1
title: Lyapunov spectrum of Lorenz-96 at F = 4
help: The paper's short window from the prior, beside a long one after the transient has passed.
experiment: lorenz96
lyapunov:
  - {spin_up: 0, horizon: 30}
  - {spin_up: 500, horizon: 300}
seeds: 5
full:
  lyapunov:
    - {spin_up: 0, horizon: 30}
    - {spin_up: 2000, horizon: 2000}
  seeds: 20
