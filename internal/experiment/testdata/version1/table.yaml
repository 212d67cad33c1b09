version: 1
model:
  name: equations
  variables: [level]
  params: {q: 2.5, k: 0.1}
  drift: {level: "-k*level"}
  noise: {level: "sqrt(q)"}
  unknown: {k: {mean: 0, variance: 0.01, noise: 0.001}}
integrator: euler
dt: 1
forecast: 3
prior: {mean: [0], variance: [1.0e7]}
observations:
  file: table.csv
  time: day
  columns: {gauge: level, radar: level}
  variance: 4
  variances: {radar: 9}
  time_unit: day
  date_order: day-first
  decimal: comma
filters: [{method: ekf}]
