title: Lorenz-63 with noise
help: The butterfly, shaken by noise and observed continuously. It shows why noise must steer a low-rank filter's subspace.
group: From the paper
order: 11
about: model.params.noise_rho
experiment:
  model: {name: lorenz63}
  integrator: tamed-euler
  dt: 0.01
  duration: 20
  burn_in: 2
  pace: 1
  prior: {rank: 2}
  observations: {mode: continuous, every: 10, variance: 0.01}
  filters:
    - {method: enkf, members: 200}
    - {method: dlr-jmco, members: 200, rank: 2}
    - {method: dlr-trad, members: 200, rank: 2}
