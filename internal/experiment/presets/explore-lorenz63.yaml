title: The butterfly, unobserved
help: A tiny cloud is released on the Lorenz attractor and left to stretch. Drag ρ to change the regime.
group: Explore
order: 21
about: model.params.rho
experiment:
  model: {name: lorenz63, params: {noise_rho: 0, noise_beta: 0}}
  integrator: rk4
  dt: 0.01
  duration: 30
  pace: 0.8
  prior: {mean: [1.509, -1.531, 25.46], variance: 0.001}
  observations: {mode: none, every: 25, variance: 2}
  filters:
    - {method: free, members: 400, label: Cloud}
