version: 1
title: "Error against cost: the turbulent ocean"
help: Six filters with 1,024 sensors among eddies, each tuned for every budget of model runs.
scores: [rmse]
experiment:
  preset: qg-turbulent
  filters:
    - {method: enkf, label: EnKF}
    - {method: etkf, label: ETKF}
    - {method: letkf, label: LETKF}
    - {method: dlr-jmco, label: DLR-JMCO}
    - {method: dlr-jmco, label: Localised DLR-JMCO}
    - {method: rrsqrt, label: RRSQRT}
seeds: 3
full:
  seeds: 20
# From here on, the file is written by: go run ./tools/frontier tune
vary:
  - budget:
      6:
        filters.0: enkf:members=6,radius=1.5,inflation=1.04 # 0.1939, the best of 9
        filters.1: etkf:members=6,inflation=1.1,rotate=true # 0.7138, the best of 6
        filters.2: letkf:members=6,radius=2,inflation=1.1,rotate=false # 0.1626, the best of 6
        filters.3: dlr-jmco:members=6,rank=3,inflation=1.1 # 0.9661, the best of 5
        filters.4: dlr-jmco:members=6,rank=4,radius=1,inflation=1.15 # 0.3322, the best of 12
        filters.5: rrsqrt:rank=5,radius=1.5,inflation=1.15 # 0.168, the best of 7
      12:
        filters.0: enkf:members=12,radius=2,inflation=1.04 # 0.1498, the best of 5
        filters.1: etkf:members=12,inflation=1.1,rotate=true # 0.4632, the best of 4
        filters.2: letkf:members=12,radius=2,inflation=1.06,rotate=true # 0.125, the best of 11
        filters.3: dlr-jmco:members=12,rank=9,inflation=1.1 # 0.8686, the best of 5
        filters.4: dlr-jmco:members=12,rank=9,radius=2,inflation=1.4 # 0.1434, the best of 13
        filters.5: rrsqrt:rank=11,radius=2,inflation=1.15 # 0.1107, the best of 5
      24:
        filters.0: enkf:members=24,radius=3,inflation=1.04 # 0.1266, the best of 5
        filters.1: etkf:members=24,inflation=1.1,rotate=true # 0.2486, the best of 4
        filters.2: letkf:members=24,radius=3,inflation=1.06,rotate=false # 0.1079, the best of 10
        filters.3: dlr-jmco:members=24,rank=18,inflation=1.15 # 0.7697, the best of 7
        filters.4: dlr-jmco:members=24,rank=18,radius=4,inflation=1.4 # 0.1118, the best of 18
        filters.5: rrsqrt:rank=23,radius=4,inflation=1.25 # 0.09757, the best of 8
