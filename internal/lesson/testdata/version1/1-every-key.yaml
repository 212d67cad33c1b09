# Frozen: format 1 must read like this in every later release.
version: 1
title: Every key
summary: A random walk, whose filter can be worked by hand.
experiment:
  model: {name: equations, variables: [x, y], drift: {x: "0", y: "0"}, noise: {x: "1", y: "1"}}
  integrator: euler
  dt: 0.5
  duration: 4
  burn_in: 2
  prior: {mean: [0, 0], variance: [3, 15]}
  observations: {mode: discrete, every: 2, variance: 1, indices: [0]}
  filters: [{method: kalman, label: Exact}, {method: dlr-kbf, rank: 1, label: Thin}]
steps:
  - title: Twins
    text: |
      The **Exact** spread of $x$ is *two*, then `less`:

      $$P_a = \frac{4}{5}$$

      - It costs \$0.
      - So does y.
    try: A worse sensor halves the variance.
    set: {seed: 7}
    buttons:
      - {label: Worse, set: {observations.variance: 4}}
    show: {view: scatter, options: [apart, follow], plot: spread, scale: log, span: whole, panel: model, speed: 2, pause: analysis}
    claims:
      - {says: is two, measure: spread, filter: Exact, variables: [x], at: 1, when: forecast, above: 1.9, below: 2.1}
      - {says: halves the variance, measure: spread, filter: Exact, variables: [x], button: Worse, at: 1, per: {when: forecast}, below: 0.71}
      - {says: So does y, measure: correlation, filter: Exact, variables: [y], with: x, during: [1, 3], below: 0.01}
      - {says: So does y, measure: leading, filter: Exact, count: 1, at: 0, above: 0.8}
  - title: Data
    text: A table beside the lesson.
    experiment:
      model: {name: equations, variables: [level], drift: {level: "0"}, noise: {level: "1"}}
      integrator: euler
      dt: 1
      prior: {mean: [0], variance: [4]}
      observations: {file: levels.csv, time: year, columns: {height: level}, variance: 1}
      filters: [{method: kalman}]
    claims:
      - {says: A table, measure: misfit, at: 2001, above: 0}
