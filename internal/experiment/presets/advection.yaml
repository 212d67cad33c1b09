title: Advection-diffusion
help: A substance drifts and spreads along a line. The model is linear, so the Kalman filter is the exact answer to compare with.
group: From the paper
order: 10
about: filters.0.rank
experiment:
  model: {name: advection}
  integrator: euler
  dt: 0.005
  duration: 20
  burn_in: 2
  pace: 0.5
  observations: {mode: continuous, every: 10, variance: 1.4142135623730951, count: 10}
  filters:
    - {method: dlr-kbf, rank: 12}
    - {method: dlr-jmco, members: 400, rank: 12}
    - {method: dlr-trad, members: 400, rank: 12}
  reference: {method: kalman}
