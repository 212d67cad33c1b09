title: Kuramoto-Sivashinsky
help: The cells of a flame front split and merge on a ring of 128 points. Six members are enough, if they are localised.
group: Classic tests
order: 3
about: filters.1.radius
experiment:
  # The setting of Kassam and Trefethen (2005), observed as in DAPPER.
  model: {name: kuramoto-sivashinsky}
  dt: 0.5
  duration: 1000
  burn_in: 200
  pace: 15
  observations: {mode: discrete, every: 2, variance: 1}
  filters:
    - {method: etkf, members: 20, inflation: 1.03, rotate: true}
    - {method: letkf, members: 6, inflation: 1.06, radius: 13.7, rotate: true}
