# A field in two dimensions, with a sensor on one variable in eight.
model:
  name: program
  command: [python3, spirals.py]
  workers: 2
dt: 0.25
duration: 60
burn_in: 20
pace: 3
observations: {every: 2, variance: 0.02, count: 192}
filters:
  - {method: letkf, members: 17, inflation: 1.05, radius: 3}
  - {method: rrsqrt, rank: 16, inflation: 1.05, radius: 3}
