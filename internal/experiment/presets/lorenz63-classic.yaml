title: Lorenz-63, the classic test
help: Three variables on the butterfly attractor, all observed every 25 steps with heavy noise.
group: Classic tests
order: 1
names: {DLR-JMCO: Low-rank EnKF}
experiment:
  # The setting of Sakov, Oliver and Bertino (2012).
  model: {name: lorenz63, params: {noise_rho: 0, noise_beta: 0}}
  integrator: rk4
  dt: 0.01
  duration: 250
  burn_in: 16
  pace: 0.8
  prior: {mean: [1.509, -1.531, 25.46], variance: 2}
  observations: {mode: discrete, every: 25, variance: 2}
  filters:
    - {method: enkf, members: 100, inflation: 1.01}
    - {method: pf, members: 1600, threshold: 0.5, jitter: 2}  # with less, it loses the truth within an hour of playing
    - {method: dlr-jmco, members: 100, rank: 2, inflation: 1.1}
