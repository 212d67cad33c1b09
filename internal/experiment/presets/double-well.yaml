title: Double well
help: Noise throws the state between two valleys. No bell curve fits both, so the particle filter wins.
group: Your own equations
order: 52
about: model
experiment:
  model:
    name: equations
    variables: [x]
    params: {a: 4, sigma: 0.8}
    drift: {x: a*x*(1 - x^2)}
    noise: {x: sigma}
  integrator: tamed-euler
  dt: 0.02
  duration: 500
  burn_in: 5
  pace: 6
  prior: {mean: 0, variance: 1}
  observations: {every: 25, variance: 0.3}
  filters:
    - {method: enkf, members: 400}
    - {method: pf, members: 400}
    - {method: ekf, inflation: 100000} # with much less it settles in one valley and stays there
