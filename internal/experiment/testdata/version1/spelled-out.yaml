version: 1
preset: advection
model:
  name: advection
  params:
    diffusion: 0.05
    length: 5
    modes: 12
    noise: 1
    noise_frequency: 5
    reaction: 0.02
    size: 50
    velocity: 0.05
  filter_params:
    velocity: 0.1
integrator: euler
dt: 0.005
duration: 0.1
burn_in: 2
seed: 1
forecast: 0
compare_every: 10
endless: true
pace: 0.5
prior: {}
observations:
  mode: continuous
  every: 10
  variance: 1.4142135623730951
  network: moving
  count: 10
  speed: 2
  dropout: 0.1
  gaps:
    - [5, 8]
filters:
  - {method: free, label: 'My own: one', members: 100}
  - {method: enkf, members: 100, inflation: 1, radius: 0}
  - {method: etkf, members: 40, inflation: 1, rotate: false}
  - {method: letkf, members: 20, inflation: 1, radius: 4, rotate: false}
  - {method: pf, members: 1000, threshold: 1, jitter: 0}
  - {method: kalman}
  - {method: ekf, inflation: 1}
  - {method: 3dvar, scale: 0.02}
  - {method: dlr-jmco, members: 100, rank: 16, inflation: 1}
  - {method: dlr-trad, members: 100, rank: 16, inflation: 1}
  - {method: dlr-jmco-compl, members: 100, rank: 16, inflation: 1}
  - {method: dlr-adaptive, members: 100, tolerance: 0.001, inflation: 1, max_rank: 100}
  - {method: dlr-kbf, rank: 16}
  - {method: dlr-kbf-trad, rank: 16}
  - {method: dlr-pf, members: 1000, rank: 16, threshold: 1, jitter: 0}
  - {method: dlr-pf-compl, members: 1000, rank: 16, threshold: 1, jitter: 0}
reference:
  method: kalman
events:
  - {step: 5, kick: 1}
  - {step: 9, set: {filters.1.inflation: 1.01, observations.indices: [1, 7]}}
