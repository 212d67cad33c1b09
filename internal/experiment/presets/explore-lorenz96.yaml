title: The ring, unobserved
help: Nearly equal copies of Lorenz-96 drift apart. Drag F from calm through waves to chaos.
group: Explore
order: 22
about: model.params.forcing
experiment:
  model: {name: lorenz96, params: {size: 40, forcing: 8, noise: 0}}
  integrator: rk4
  dt: 0.02
  duration: 30
  pace: 0.8
  prior: {mean: [1, 0], variance: 0.000001}
  observations: {mode: none, every: 5, variance: 1}
  filters:
    - {method: free, members: 40, label: Cloud}
