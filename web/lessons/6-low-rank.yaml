version: 1
title: What a low-rank filter is
summary: Uncertainty lies along a few directions. Keep only those, and let them turn with the flow.
experiment:
  preset: lorenz63-classic
  duration: 60
  burn_in: 10
  filters: [{method: enkf, members: 200, inflation: 1.02, label: EnKF}]
steps:
  - title: The cloud is flat
    text: |
      The camera is riding with the truth, beside an ordinary **EnKF**. Its members are free to fill three dimensions, but
      they do not.

      The Lorenz flow stretches one direction, leaves one alone and crushes the third. So the cloud is a pancake: two
      directions hold over 99% of its variance.

      Why spend effort on a direction in which nothing is uncertain?
    try: Pause, and drag the picture until you see the cloud edge on.
    show: {view: attractor, options: [follow], plot: rmse, speed: 0.5}
    claims:
      - {says: two directions hold over 99% of its variance, measure: leading, count: 2, above: 0.99}
      - {says: stretches one direction, measure: exponent, count: 1, above: 0.5}
      - {says: leaves one alone, measure: exponent, count: 2, above: -0.02, below: 0.02}
      - {says: crushes the third, measure: exponent, count: 3, below: -10}

  - title: Keep only the plane
    text: |
      A *dynamical low-rank* filter builds the pancake in. Each member is the mean plus a mix of $k$ shared directions:

      $$x_j = m + \sum_{i=1}^{k} Y_{ij}\, u_i$$

      The number $k$ is the *rank*. The directions $u_i$ span the ruled plane, which turns with the flow so that the cloud
      stays in it. A member is just its $k$ coordinates $Y_{ij}$.

      At rank 2, with a little more inflation, the **Low-rank** filter’s error is within a quarter of the full **EnKF**’s.
    try: Go down to rank 1. The plane becomes a line, and the error more than doubles.
    set:
      filters:
        - {method: enkf, members: 200, inflation: 1.02, label: EnKF}
        - {method: dlr-jmco, members: 200, rank: 2, inflation: 1.1, label: Low-rank}
    show: {view: attractor, options: [apart, follow], plot: rmse, speed: 0.5}
    buttons:
      - {label: Rank 1, set: {filters.1.rank: 1}}
    claims:
      - {says: error is within a quarter of the full, measure: rmse, filter: Low-rank, per: {filter: EnKF}, above: 0.75, below: 1.25}
      - {says: the error more than doubles, measure: rmse, filter: Low-rank, button: Rank 1, per: {button: null}, above: 2}

  - title: Directions are patterns
    text: |
      With more variables, a direction is a whole pattern, or *mode*. Here a dye drifts along a channel of 50 cells, and
      you see the leading modes change shape.

      The covariance is never stored whole. With the modes as the rows of $U$, it is

      $$P \approx U^\top C\, U$$

      where $C$ is only $k \times k$. This model is linear, so the **Exact** Kalman filter can judge the result: at rank 12
      the **Low-rank** covariance is off by about 2%.
    try: The eigenvalues are the variance in each mode. Cut them off sooner, and rank 6 is off by about a sixth, rank 2 by over a third.
    experiment: &channel
      preset: advection
      dt: 0.02
      compare_every: 10
      filters: [{method: dlr-kbf, rank: 12, label: Low-rank}]
      reference: {method: kalman, label: Exact}
    show: {view: lowrank, options: [modes], plot: cov_error, span: whole, speed: 2}
    buttons:
      - {label: Rank 6, set: {filters.0.rank: 6}}
      - {label: Rank 2, set: {filters.0.rank: 2}}
    claims:
      - {says: is off by about 2%, measure: cov_error, filter: Low-rank, above: 0.01, below: 0.03}
      - {says: off by about a sixth, measure: cov_error, filter: Low-rank, button: Rank 6, above: 0.14, below: 0.2}
      - {says: by over a third, measure: cov_error, filter: Low-rank, button: Rank 2, above: 0.334}

  - title: The blind spot
    text: |
      A low-rank filter is certain about everything outside its subspace. No reading can correct an error there.

      At rank 2, more than half of the squared error lies outside, as the curve below shows. The filter cannot see it, so
      its band is narrower than the **Exact** one, although its estimate is worse.

      Two questions follow, and each has a lesson: how should the subspace move, and how large must it be?
    try: Go back to rank 12. Less than a tenth of the error is left outside.
    experiment: *channel
    set: {filters.0.rank: 2}
    show: {view: profile, options: [apart, state], plot: outside, span: whole, speed: 2}
    buttons:
      - {label: Rank 12, set: {filters.0.rank: 12}}
    claims:
      - {says: more than half of the squared error lies outside, measure: outside, filter: Low-rank, above: 0.5}
      - {says: its band is narrower, measure: spread, filter: Low-rank, per: {filter: Exact}, below: 0.85}
      - {says: its estimate is worse, measure: rmse, filter: Low-rank, per: {filter: Exact}, above: 1.05}
      - {says: Less than a tenth of the error is left outside, measure: outside, filter: Low-rank, button: Rank 12, below: 0.1}
