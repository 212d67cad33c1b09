title: Learning a parameter
help: Lorenz-63, typed out, with ρ hidden from the filters. They start from a wrong guess and learn it from x alone.
group: Your own equations
order: 55
about: model
experiment:
  model:
    name: equations
    variables: [x, y, z]
    params: {sigma: 10, rho: 28, beta: 2.6667}
    drift: {x: sigma*(y - x), y: x*(rho - z) - y, z: x*y - beta*z}
    noise: {x: "0.5", y: "0.5", z: "0.5"}
    unknown:
      rho: {mean: 22, variance: 25, noise: 0.1}
  integrator: rk4
  dt: 0.01
  duration: 100
  burn_in: 10
  pace: 0.8
  prior: {mean: [1.5, -1.5, 25], variance: 2}
  observations: {every: 10, variance: 2, indices: [x]}
  filters:
    - {method: enkf, members: 100}
    - {method: pf, members: 1000, threshold: 0.5, jitter: 0.8}
    - {method: ekf, inflation: 1.5}
