title: Turbulent ocean
help: The two-layer ocean stirred hard enough to fill with eddies, under a dense net of sensors. Only localised filters keep up for good.
group: Explore
order: 20
about: filters.0.radius
experiment:
  # The noise gives each mode unit L² norm: 32/2π times the paper's.
  model: {name: qg, params: {noise: 5.092958178940651}}
  integrator: rk4
  dt: 0.03
  duration: 30
  burn_in: 5
  pace: 0.9
  observations: {mode: discrete, every: 5, variance: 0.05, count: 1024}
  filters:
    - {method: enkf, members: 40, inflation: 1.06, radius: 3, label: Localised EnKF}
    - {method: letkf, members: 24, inflation: 1.06, radius: 2}
