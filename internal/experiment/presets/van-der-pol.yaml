title: Van der Pol
help: An oscillator that settles on one loop. Noise shifts its timing, which the filters recover from x alone.
group: Your own equations
order: 51
about: model
experiment:
  model:
    name: equations
    variables: [x, v]
    params: {mu: 1.5, sigma: 0.4}
    drift: {x: v, v: mu*(1 - x^2)*v - x}
    noise: {v: sigma}
  integrator: rk4
  dt: 0.02
  duration: 200
  burn_in: 10
  pace: 2.5
  prior: {mean: [2, 0], variance: [0.25, 0.25]}
  observations: {every: 50, variance: 0.25, indices: [x]}
  filters:
    - {method: enkf, members: 100}
    - {method: pf, members: 1000, threshold: 0.5}
    - {method: ekf, inflation: 1.1}
