title: Growth model
help: The sensor reads the square of the state and loses its sign, so the posterior often has two peaks. From Gordon, Salmond and Smith (1993).
group: Your own sensors
order: 62
about: observations
experiment:
  model:
    name: equations
    variables: [x]
    params: {q: 10}
    next: {x: x/2 + 25*x/(1 + x^2) + 8*cos(1.2*t)}
    noise: {x: sqrt(q)}
  dt: 1
  duration: 5000
  compare_every: 1
  pace: 2
  prior: {mean: 0, variance: 4}
  observations:
    every: 1
    sensors:
      y: {measures: x^2/20, variance: 1}
  filters:
    - {method: pf, members: 1000}
    - {method: enkf, members: 1000}
