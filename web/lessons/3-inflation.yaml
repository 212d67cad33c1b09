version: 1
title: Ensemble size and inflation
summary: A small ensemble grows sure of itself and stops listening. Doubt cures it.
experiment:
  preset: lorenz96-classic
  duration: 35
  burn_in: 20
  filters: [{method: enkf, members: 40, label: EnKF}]
steps:
  - title: A filter in good health
    text: |
      Lorenz-96 is a toy atmosphere: 40 sites round a circle of latitude, with chaotic waves running through them. Every
      site is read at every step, with an error of 1.

      The **EnKF** estimates its forecast covariance from $M$ members:

      $$P_f = \frac{1}{M - 1} \sum_{j=1}^{M} (x_j - m)(x_j - m)^\top$$

      With 400 members its error is under 0.25. Just as important, its *spread* is about equal to its error: the filter
      knows how wrong it is.
    try: In the curves below, the line is the error and the shading is the spread. Press *Kick* to knock the truth aside. Which of the two notices?
    set: {filters.0.members: 400}
    show: {view: ring, options: [state, round], plot: rmse}
    claims:
      - {says: its error is under 0.25, measure: rmse, below: 0.25}
      - {says: is about equal to its error, measure: spread, per: {measure: rmse}, above: 0.75, below: 1.3}

  - title: Too few members
    text: |
      Each member is a full model run, and a weather centre can afford only dozens. Here are 40.

      The sample covariance is now noisy, and the filter takes the noise for information. Each analysis shrinks the spread
      a little too much. A smaller spread gives a smaller gain, so the next reading counts for less, and so on.

      Wait for it. The error climbs above 3, far worse than simply believing the sensors, while the spread stays under 0.2.
      This is *filter divergence*: confidently wrong.
    try: How many would it take? Sixty members are lost too. With 250, the error is still under 0.25 at $t = 35$.
    show: {view: ring, options: [state, round], plot: rmse, span: whole, speed: 2}
    buttons:
      - {label: 60 members, set: {filters.0.members: 60}}
      - {label: 250 members, set: {filters.0.members: 250}}
    claims:
      - {says: The error climbs above 3, measure: rmse, above: 3}
      - {says: the spread stays under 0.2, measure: spread, below: 0.2}
      - {says: Sixty members are lost too, measure: rmse, button: 60 members, during: [30, 35], above: 3}
      - {says: the error is still under 0.25, measure: rmse, button: 250 members, during: [30, 35], below: 0.25}

  - title: A little doubt
    text: |
      The cure is almost embarrassing. After each analysis, push every member away from the mean by a factor $\alpha$, the
      *inflation*:

      $$x_j \leftarrow m + \alpha\,(x_j - m)$$

      Both filters have 40 members. The **Plain** one diverges as before. The **Inflated** one has $\alpha = 1.06$, and its
      error stays near 0.22. That is close to what 400 members gave, for a tenth of the model runs.
    try: Is more doubt better? At 1.5 the filter leans too hard on the noisy sensors, and its error doubles.
    set:
      filters: [{method: enkf, members: 40, label: Plain}, {method: enkf, members: 40, inflation: 1.06, label: Inflated}]
    show: {view: ring, options: [apart, state, round], plot: rmse, scale: log, span: whole, speed: 2}
    buttons:
      - {label: α = 1.5, set: {filters.1.inflation: 1.5}}
    claims:
      - {says: one diverges as before, measure: rmse, filter: Plain, above: 3}
      - {says: stays near 0.22, measure: rmse, filter: Inflated, above: 0.19, below: 0.25}
      - {says: its error doubles, measure: rmse, filter: Inflated, button: α = 1.5, per: {button: null}, above: 1.8, below: 2.5}

  - title: Is the spread honest?
    text: |
      If an ensemble is honest, the truth is just one more member, as likely to come first as fifth or last. A *rank
      histogram* counts where it really falls.

      - With inflation **Too low**, the error is many times the spread. The truth lies outside the ensemble, and the ends pile up.
      - When it is **About right**, spread and error agree, and the histogram slowly flattens.
      - With it **Too high**, the spread exceeds the error by half, and the truth seldom reaches the ends.
    try: In the settings, drag the inflation of one filter while it runs. How low can you go?
    set:
      filters:
        - {method: enkf, members: 40, label: Too low}
        - {method: enkf, members: 40, inflation: 1.06, label: About right}
        - {method: enkf, members: 40, inflation: 1.5, label: Too high}
    show: {view: histogram, plot: rmse, scale: log, panel: filters, speed: 10}
    claims:
      - {says: the error is many times the spread, measure: rmse, filter: Too low, per: {measure: spread}, above: 10}
      - {says: spread and error agree, measure: spread, filter: About right, per: {measure: rmse}, above: 0.8, below: 1.25}
      - {says: the spread exceeds the error by half, measure: spread, filter: Too high, per: {measure: rmse}, above: 1.4, below: 1.75}
      - {says: the ends pile up, measure: tails, filter: Too low, above: 0.8}
      - {says: the histogram slowly flattens, measure: tails, filter: About right, above: 0.1, below: 0.3}
      - {says: seldom reaches the ends, measure: tails, filter: Too high, below: 0.08}
