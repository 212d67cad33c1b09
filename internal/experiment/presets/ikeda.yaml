title: Ikeda map
help: Light in a ring cavity, one round trip a step. The map folds a cloud into a curl at once, which particles follow and a Gaussian cannot.
group: Your own equations
order: 56
about: filters
experiment:
  model:
    name: equations
    variables: [x, y]
    params: {u: 0.9}
    let: {theta: 0.4 - 6/(1 + x^2 + y^2)}
    next:
      x: 1 + u*(x*cos(theta) - y*sin(theta))
      y: u*(x*sin(theta) + y*cos(theta))
  dt: 1
  duration: 1000
  burn_in: 40
  compare_every: 1
  pace: 3
  prior: {mean: 0, variance: 0.1}
  observations: {every: 1, variance: 0.1}
  filters:
    - {method: etkf, members: 50, inflation: 1.02, rotate: true}
    - {method: pf, members: 1000, threshold: 0.3, jitter: 0.7}
