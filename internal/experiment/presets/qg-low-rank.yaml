title: Turbulent ocean, low rank
help: Two localised low-rank filters among the eddies, each beside an LETKF that runs the model as often.
group: Explore
order: 23
about: filters.1.radius
experiment:
  # The ocean and the sensors of qg-turbulent.
  model: {name: qg, params: {noise: 5.092958178940651}}
  integrator: rk4
  dt: 0.03
  duration: 30
  burn_in: 5
  pace: 0.9
  observations: {mode: discrete, every: 5, variance: 0.05, count: 1024}
  filters:
    - {method: letkf, members: 12, inflation: 1.06, radius: 2, rotate: true, label: "LETKF, 12 runs"}
    - {method: rrsqrt, rank: 11, inflation: 1.15, radius: 2, label: "RRSQRT, 12 runs"}
    - {method: letkf, members: 24, inflation: 1.06, radius: 2, label: "LETKF, 24 runs"}
    - {method: dlr-jmco, members: 24, rank: 16, inflation: 1.15, radius: 2, label: "DLR-JMCO, 24 runs"}
