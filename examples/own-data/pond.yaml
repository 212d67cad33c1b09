# A pond's temperature follows the seasons. Two thermometers read it on irregular
# dates, and the filter also estimates the yearly mean. The readings are made up,
# by generate/main.go, with a yearly mean of 11.
version: 1
model:
  name: equations
  variables: [water]
  params: {level: 15, swing: 8, rate: 0.08, sigma: 0.5}
  drift: {water: "rate*(level - swing*cos(2*pi*t/365.25) - water)"}
  noise: {water: sigma}
  unknown:
    level: {mean: 15, variance: 25}
integrator: rk4
dt: 1
prior: {mean: 5, variance: 9}
observations:
  file: pond.csv
  time: date
  time_unit: day
  columns: {logger: water, by hand: water}
  variances: {logger: 1, by hand: 0.09}
forecast: 120
filters:
  - {method: kalman}
