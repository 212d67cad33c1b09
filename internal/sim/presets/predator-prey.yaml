title: Predator and prey
help: Two populations in cycles, with noise that grows with their size. Only the prey is counted.
group: Your own equations
order: 53
experiment:
  model:
    name: equations
    variables: [prey, predators]
    params: {alpha: 1, beta: 0.2, gamma: 0.8, delta: 0.08, K: 150, sigma: 0.12}
    drift:
      prey: prey*(alpha*(1 - prey/K) - beta*predators)
      predators: predators*(delta*prey - gamma)
    noise: {prey: sigma*prey, predators: sigma*predators}
  integrator: rk4
  dt: 0.02
  duration: 200
  burn_in: 10
  pace: 3
  prior: {mean: [16, 4], variance: [4, 0.25]}
  observations: {every: 40, variance: 1, indices: [prey]}
  filters:
    - {method: enkf, members: 100}
    - {method: pf, members: 1000, threshold: 0.5}
    - {method: ekf}
