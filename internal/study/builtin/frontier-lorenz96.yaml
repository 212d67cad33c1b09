version: 1
title: "Error against cost: Lorenz-96"
help: Six filters on 40 chaotic variables, each tuned for every budget of model runs.
scores: [rmse]
experiment:
  preset: lorenz96-classic
  filters:
    - {method: enkf, label: EnKF}
    - {method: etkf, label: ETKF}
    - {method: letkf, label: LETKF}
    - {method: dlr-jmco, label: DLR-JMCO}
    - {method: dlr-jmco, label: Localised DLR-JMCO}
    - {method: rrsqrt, label: RRSQRT}
seeds: 9
full:
  seeds: 50
# From here on, the file is written by: go run ./tools/frontier tune
vary:
  - budget:
      4:
        filters.0: enkf:members=4,radius=0.7,inflation=1.1 # 0.4611, the best of 8
        filters.1: etkf:members=4,inflation=1.15,rotate=false # 4.712, the best of 4
        filters.2: letkf:members=4,radius=2,inflation=1.1,rotate=false # 0.2941, the best of 6
        filters.3: dlr-jmco:members=4,rank=3,inflation=1.15 # 4.762, the best of 5
        filters.4: dlr-jmco:members=4,rank=3,radius=2,inflation=1.06 # 0.2969, the best of 10
        filters.5: rrsqrt:rank=3,radius=2,inflation=1.1 # 0.3072, the best of 5
      8:
        filters.0: enkf:members=8,radius=3,inflation=1.1 # 0.297, the best of 8
        filters.1: etkf:members=8,inflation=1.7,rotate=false # 3.889, the best of 6
        filters.2: letkf:members=8,radius=6,inflation=1.04,rotate=false # 0.2141, the best of 12
        filters.3: dlr-jmco:members=8,rank=7,inflation=2 # 4.016, the best of 7
        filters.4: dlr-jmco:members=8,rank=7,radius=6,inflation=1.06 # 0.2146, the best of 9
        filters.5: rrsqrt:rank=7,radius=6,inflation=1.06 # 0.2279, the best of 10
      16:
        filters.0: enkf:members=16,radius=9,inflation=1.1 # 0.2427, the best of 7
        filters.1: etkf:members=16,inflation=1.04,rotate=true # 0.2108, the best of 13
        filters.2: letkf:members=16,radius=9,inflation=1.02,rotate=true # 0.1808, the best of 11
        filters.3: dlr-jmco:members=16,rank=15,inflation=2 # 1.005, the best of 3
        filters.4: dlr-jmco:members=16,rank=12,radius=9,inflation=1.04 # 0.1959, the best of 21
        filters.5: rrsqrt:rank=15,radius=9,inflation=1.02 # 0.1898, the best of 9
      32:
        filters.0: enkf:members=32,radius=14,inflation=1.04 # 0.2048, the best of 9
        filters.1: etkf:members=32,inflation=1.01,rotate=true # 0.1708, the best of 6
        filters.2: letkf:members=32,radius=14,inflation=1.01,rotate=true # 0.1697, the best of 9
        filters.3: dlr-jmco:members=32,rank=31,inflation=1.06 # 0.2259, the best of 13
        filters.4: dlr-jmco:members=32,rank=16,radius=9,inflation=1.02 # 0.1858, the best of 16
        filters.5: rrsqrt:rank=31,radius=9,inflation=1.02 # 0.1884, the best of 5
