version: 1
preset: lorenz96
model: {name: lorenz96, params: {size: 40, forcing: 4}}
integrator: tamed-euler
dt: 0.008
duration: 20
burn_in: 2
seed: 1
prior: {rank: 13}
observations: {mode: discrete, every: 10, variance: 0.01, count: 20}
filters:
  - {method: dlr-jmco, members: 100, rank: 13}
  - {method: letkf, members: 10, radius: 4, inflation: 1.04}
reference: {method: enkf, members: 2000}
