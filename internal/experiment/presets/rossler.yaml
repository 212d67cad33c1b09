title: Rössler
help: A chaotic spiral with sudden spikes in z. Only x is observed, so the filters must infer the spikes.
group: Your own equations
order: 50
about: model
experiment:
  model:
    name: equations
    variables: [x, y, z]
    params: {a: 0.2, b: 0.2, c: 5.7}
    drift: {x: -y - z, y: x + a*y, z: b + z*(x - c)}
    noise: {x: "0.1", y: "0.1"}
  integrator: rk4
  dt: 0.025
  duration: 400
  burn_in: 20
  pace: 4
  prior: {mean: [0, -6, 0.1], variance: [1, 1, 0.0004]}
  observations: {every: 40, variance: 1, indices: [x]}
  filters:
    - {method: enkf, members: 100, inflation: 1.01}
    - {method: pf, members: 1000, threshold: 0.5}
    - {method: ekf, inflation: 1.05}
