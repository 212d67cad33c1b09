# The yearly flow of the Nile at Aswan, 1871-1970, in 10⁸ m³ (public domain, as distributed with statsmodels).
# The level wanders as a random walk, and each year's reading is noisy. Hindsight finds the drop of 1899.
version: 1
model:
  name: equations
  variables: [volume]
  params: {Q: 1469.1}
  drift: {volume: "0"}
  noise: {volume: sqrt(Q)}
dt: 1
prior: {mean: 0, variance: 1.0e+7}
observations: {file: nile.csv, time: year, variance: 15099}
filters:
  - {method: kalman, lag: all}
