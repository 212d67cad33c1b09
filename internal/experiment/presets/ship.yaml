title: Ship by range and bearing
help: A radar at the origin gives a circling ship's distance and direction. The bearing is the vaguer, so each reading is a curved sliver.
group: Your own sensors
order: 60
about: observations
experiment:
  model:
    name: equations
    variables: [x, y, u, v]
    params: {turn: 0.2, drag: 0.01, gust: 0.08}
    drift: {x: u, y: v, u: -turn^2*x - drag*u, v: -turn^2*y - drag*v}
    noise: {u: gust, v: gust}
  integrator: rk4
  dt: 0.1
  duration: 300
  burn_in: 10
  pace: 4
  prior: {mean: [6, 0, 0, 1], variance: [1, 1, 0.04, 0.04]}
  observations:
    every: 15
    sensors:
      range: {measures: "hypot(x, y)", variance: 0.04}
      bearing: {measures: "atan2(y, x)", variance: 0.01, period: 2*pi}
  filters:
    - {method: enkf, members: 100}
    - {method: pf, members: 2000, threshold: 0.5}
