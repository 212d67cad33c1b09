version: 1
title: "Error against cost: the gentle ocean"
help: Six filters with 16 sensors, each tuned for every budget of model runs. Sampling error shows against a large reference.
scores: [mean_error, rmse]
experiment:
  preset: qg
  duration: 4.5
  compare_every: 30
  filters:
    - {method: enkf, label: EnKF}
    - {method: etkf, label: ETKF}
    - {method: letkf, label: LETKF}
    - {method: dlr-jmco, label: DLR-JMCO}
    - {method: dlr-jmco, label: Localised DLR-JMCO}
    - {method: rrsqrt, label: RRSQRT}
  reference: {method: enkf, members: 1000}
seeds: 5
full:
  seeds: 20
# From here on, the file is written by: go run ./tools/frontier tune
vary:
  - budget:
      8:
        filters.0: enkf:members=8,radius=6,inflation=1 # 0.06074, the best of 4
        filters.1: etkf:members=8,inflation=1,rotate=true # 0.06498, the best of 4
        filters.2: letkf:members=8,radius=4,inflation=1,rotate=false # 0.05397, the best of 6
        filters.3: dlr-jmco:members=8,rank=6,inflation=1 # 0.05122, the best of 4
        filters.4: dlr-jmco:members=8,rank=6,radius=6,inflation=1 # 0.06639, the best of 6
        filters.5: rrsqrt:rank=7,radius=14,inflation=1 # 0.03588, the best of 5
      16:
        filters.0: enkf:members=16,radius=9,inflation=1 # 0.0446, the best of 4
        filters.1: etkf:members=16,inflation=1,rotate=false # 0.04444, the best of 4
        filters.2: letkf:members=16,radius=6,inflation=1,rotate=true # 0.04217, the best of 8
        filters.3: dlr-jmco:members=16,rank=12,inflation=1 # 0.05417, the best of 4
        filters.4: dlr-jmco:members=16,rank=12,radius=14,inflation=1 # 0.03811, the best of 9
        filters.5: rrsqrt:rank=15,radius=14,inflation=1 # 0.02669, the best of 4
      32:
        filters.0: enkf:members=32,radius=14,inflation=1 # 0.03034, the best of 4
        filters.1: etkf:members=32,inflation=1,rotate=true # 0.03339, the best of 4
        filters.2: letkf:members=32,radius=9,inflation=1,rotate=true # 0.03701, the best of 5
        filters.3: dlr-jmco:members=32,rank=16,inflation=1 # 0.04655, the best of 6
        filters.4: dlr-jmco:members=32,rank=20,radius=9,inflation=1 # 0.03401, the best of 10
        filters.5: rrsqrt:rank=31,radius=0,inflation=1 # 0.01011, the best of 4
      128:
        filters.0: enkf:members=128,inflation=1 # 0.03553, the best of 2
        filters.1: etkf:members=128,inflation=1,rotate=true # 0.02784, the best of 3
        filters.2: null
        filters.3: dlr-jmco:members=128,rank=83,inflation=1 # 0.02186, the best of 4
        filters.4: null
        filters.5: rrsqrt:rank=127,inflation=1 # 0.01007, the best of 2
