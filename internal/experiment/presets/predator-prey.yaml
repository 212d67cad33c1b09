title: Predator and prey
help: Hares and lynx rise and fall in turn, with noise that grows with their numbers. Only the hares are counted.
group: Your own equations
order: 53
about: model
experiment:
  model:
    name: equations
    variables: [hares, lynx]
    params: {alpha: 1, beta: 0.2, gamma: 0.8, delta: 0.08, K: 150, sigma: 0.12}
    drift:
      hares: hares*(alpha*(1 - hares/K) - beta*lynx)
      lynx: lynx*(delta*hares - gamma)
    noise: {hares: sigma*hares, lynx: sigma*lynx}
  integrator: rk4
  dt: 0.02
  duration: 200
  burn_in: 10
  pace: 3
  prior: {mean: [16, 4], variance: [4, 0.25]}
  observations: {every: 40, variance: 1, indices: [hares]}
  filters:
    - {method: enkf, members: 100}
    - {method: pf, members: 1000, threshold: 0.5}
    - {method: ekf}
