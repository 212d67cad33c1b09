title: Lorenz-96 with noise
help: Waves on a ring of forty variables, with every other one observed. Too low a rank loses them.
group: From the paper
order: 12
about: filters.1.rank
experiment:
  model: {name: lorenz96, params: {size: 40, forcing: 4}}
  integrator: tamed-euler
  dt: 0.008
  duration: 20
  burn_in: 2
  pace: 1
  observations: {mode: continuous, every: 10, variance: 0.01, network: equidistant}
  filters:
    - {method: enkf, members: 100}
    - {method: dlr-jmco, members: 100, rank: 13}
    - {method: dlr-adaptive, members: 100, tolerance: 0.001}
