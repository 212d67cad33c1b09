# The setting of the preset lorenz96-classic, with the model in Python.
model:
  name: program
  command: [python3, lorenz96.py]
dt: 0.05
duration: 50
burn_in: 20
pace: 0.8
observations: {mode: discrete, every: 1, variance: 1}
filters:
  - {method: enkf, members: 40, inflation: 1.06}
  - {method: letkf, members: 7, inflation: 1.04, radius: 4, rotate: true}
  - {method: dlr-jmco, members: 100, rank: 16, inflation: 1.06}
