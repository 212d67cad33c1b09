title: Epidemic from daily counts
help: Waves of infection in a town, seen only through the few cases that are reported each day. Small counts are far from a bell curve.
group: Your own sensors
order: 61
about: observations
experiment:
  model:
    name: equations
    variables: [S, I]
    params: {N: 10000, beta: 0.5, gamma: 0.2, waning: 0.006, imported: 0.3, reported: 0.1, sigma: 0.2}
    let: {infections: beta*S*I/N}
    drift:
      S: waning*(N - S - I) - infections - imported
      I: infections + imported - gamma*I
    shared_noise:
      contacts: {S: -sigma*infections, I: sigma*infections}
    bounds: {S: [0, null], I: [0, null]}
  integrator: rk4
  dt: 0.25
  duration: 700
  burn_in: 5
  pace: 20
  prior: {mean: [8000, 20], variance: [360000, 25]}
  observations:
    every: 4
    sensors:
      cases: {measures: reported*infections, law: poisson}
  filters:
    - {method: enkf, members: 100}
    - {method: pf, members: 2000, threshold: 0.5, jitter: 0.3}
