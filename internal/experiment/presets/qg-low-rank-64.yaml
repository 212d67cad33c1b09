title: Turbulent ocean, 64 × 64
help: The low-rank filters and the LETKF on a grid twice as fine, with 8,192 variables, of which a quarter are observed.
group: Explore
order: 24
about: filters.1.radius
experiment:
  model: {name: qg, params: {side: 64, noise: 5.092958178940651}}
  integrator: rk4
  dt: 0.025
  duration: 30
  burn_in: 5
  endless: false
  pace: 0.375
  observations: {mode: discrete, every: 6, variance: 0.05, count: 2048}
  filters:
    - {method: letkf, members: 12, inflation: 1.06, radius: 3, rotate: true, label: "LETKF, 12 runs"}
    - {method: rrsqrt, rank: 11, inflation: 1.25, radius: 3, label: "RRSQRT, 12 runs"}
    - {method: letkf, members: 24, inflation: 1.06, radius: 3, label: "LETKF, 24 runs"}
    - {method: dlr-jmco, members: 24, rank: 16, inflation: 1.25, radius: 3, label: "DLR-JMCO, 24 runs"}
