title: Lorenz-96, the classic test
help: Forty chaotic variables on a ring, all observed at every step.
group: Classic tests
order: 2
experiment:
  # The setting of Sakov and Oke (2008).
  model: {name: lorenz96, params: {size: 40, forcing: 8, noise: 0}}
  integrator: rk4
  dt: 0.05
  duration: 50
  burn_in: 20
  pace: 0.8
  prior: {mean: [1, 0], variance: 0.001}
  observations: {mode: discrete, every: 1, variance: 1}
  filters:
    - {method: enkf, members: 40, inflation: 1.06}
    - {method: letkf, members: 7, inflation: 1.04, radius: 4, rotate: true}
    - {method: dlr-jmco, members: 100, rank: 16, inflation: 1.06}
