title: Ornstein-Uhlenbeck
help: Noise against a linear pull. The Kalman filter is exact here, and the others approach it as they grow.
group: Your own equations
order: 54
about: filters.0.members
experiment:
  model:
    name: equations
    variables: [x]
    params: {theta: 0.5, mu: 1, sigma: 1}
    drift: {x: theta*(mu - x)}
    noise: {x: sigma}
  integrator: euler
  dt: 0.02
  duration: 200
  burn_in: 5
  pace: 2
  prior: {mean: 1, variance: 1}
  observations: {every: 25, variance: 0.25}
  filters:
    - {method: enkf, members: 20}
    - {method: pf, members: 200}
  reference: {method: kalman}
