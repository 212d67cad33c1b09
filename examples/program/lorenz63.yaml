# The setting of the preset lorenz63-classic, with the model in Fortran.
# Build it first, in this folder: gfortran -O2 -o lorenz63 lorenz63.f90
model:
  name: program
  command: [./lorenz63]
dt: 0.01
duration: 250
burn_in: 16
pace: 0.8
observations: {mode: discrete, every: 25, variance: 2}
filters:
  - {method: enkf, members: 100, inflation: 1.01}
  - {method: dlr-jmco, members: 100, rank: 2, inflation: 1.1}
