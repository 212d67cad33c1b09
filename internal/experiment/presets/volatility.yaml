title: Stochastic volatility
help: Daily returns average zero, and only their size tells of the hidden volatility. A particle filter reads it; a Kalman filter learns nothing.
group: Your own sensors
order: 63
about: observations
experiment:
  model:
    name: equations
    variables: [h]
    params: {phi: 0.98, sigma: 0.2, scale: 0.8}
    next: {h: phi*h}
    noise: {h: sigma}
  dt: 1
  duration: 2000
  pace: 25
  prior: {mean: 0, variance: 1}
  observations:
    every: 1
    sensors:
      return: {measures: "0", variance: scale^2*exp(h)}
  filters:
    - {method: pf, members: 1000, threshold: 0.5}
    - {method: enkf, members: 100}
