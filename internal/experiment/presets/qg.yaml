title: Two-layer ocean
help: A gently stirred ocean of 2048 variables, seen by 16 sensors. Euler steps blow up after t = 60, so the run has an end.
group: From the paper
order: 13
about: filters.1.rank
experiment:
  model: {name: qg}
  integrator: euler
  dt: 0.015
  duration: 15
  burn_in: 2
  endless: false
  pace: 0.6
  observations: {mode: continuous, every: 10, variance: 0.01, count: 16}
  filters:
    - {method: enkf, members: 100}
    - {method: dlr-jmco, members: 100, rank: 32}
