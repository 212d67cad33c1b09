version: 1
title: Localisation
summary: Ten members see links that are not there. Ignore distant ones, and ten will do.
experiment:
  preset: lorenz96-classic
  duration: 25
  burn_in: 10
  filters: [{method: enkf, members: 10, inflation: 1.08, label: Global}]
steps:
  - title: Correlations from nowhere
    text: |
      A filter spreads each reading to other sites by their correlation. Here two ensembles run free on the Lorenz-96
      ring, and the bars show how each site varies with the marked one.

      With **500 members**, the far side of the ring shows almost nothing, as it should. With **10 members** it shows
      correlations of about 0.3, which come and go. They are sampling noise, whose size for $M$ members is

      $$\frac{1}{\sqrt{M - 1}}$$

      To halve that noise takes four times the members.
    try: Click another site, and pause. From the small ensemble alone, could you tell which bars are real?
    set:
      duration: 15
      burn_in: 5
      prior: {mean: 2, variance: 13}
      observations.mode: none
      filters: [{method: free, members: 10, label: 10 members}, {method: free, members: 500, label: 500 members}]
    show: {view: correlation, plot: spread, speed: 0.25}
    claims:
      - {says: shows almost nothing, measure: correlation, filter: 500 members, with: x0, variables: &far [x14, x17, x20, x23, x26], below: 0.07}
      - {says: correlations of about 0.3, measure: correlation, filter: 10 members, with: x0, variables: *far, above: 0.25, below: 0.38}

  - title: Inflation cannot help
    text: |
      Now let ten members assimilate. Every reading corrects every site, the distant ones by pure chance, and all those
      false corrections add up.

      There is a second problem. An analysis only recombines the members, so ten of them can correct just nine directions
      out of 40.

      The **Global** filter loses the truth, with an error above 3.
    try: Reach for the last lesson’s cure. Even an inflation of 1.3 leaves it lost.
    show: {view: ring, options: [state, round], plot: rmse, span: whole}
    buttons:
      - {label: Inflation 1.3, set: {filters.0.inflation: 1.3}}
    claims:
      - {says: just nine directions, measure: leading, count: 9, at: 10, above: 0.999999}
      - {says: with an error above 3, measure: rmse, above: 3}
      - {says: leaves it lost, measure: rmse, button: Inflation 1.3, above: 3}

  - title: Distrust distance
    text: |
      We know something that the ensemble does not: far-off sites are unrelated. So multiply each covariance by a *taper*
      $\rho$, which falls from 1 to 0 with distance:

      $$P_{ij} \leftarrow \rho\!\left(\frac{|i - j|}{r}\right) P_{ij}$$

      The dashed curve is the taper, for a radius $r$ of 3 sites. Grey bars are what it removes.

      With the same ten members, the **Local** filter has an error under 0.3, less than a tenth of the **Global** one’s.
    try: |
      The radius is a compromise. At 0.5 real neighbours are ignored, and the error is over a quarter higher. At 20 the
      noise is back, and the truth is lost.
    set:
      filters:
        - {method: enkf, members: 10, inflation: 1.08, label: Global}
        - {method: enkf, members: 10, inflation: 1.08, radius: 3, label: Local}
    show: {view: correlation, plot: rmse, scale: log}
    buttons:
      - {label: r = 0.5, set: {filters.1.radius: 0.5}}
      - {label: r = 20, set: {filters.1.radius: 20}}
    claims:
      - {says: an error under 0.3, measure: rmse, filter: Local, below: 0.3}
      - {says: less than a tenth, measure: rmse, filter: Local, per: {filter: Global}, below: 0.1}
      - {says: over a quarter higher, measure: rmse, filter: Local, button: r = 0.5, per: {button: null}, above: 1.25}
      - {says: the truth is lost, measure: rmse, filter: Local, button: r = 20, above: 3}

  - title: Ten members, any size
    text: |
      Localisation turns one large problem into many small ones, and each neighbourhood combines the members in its own way.
      So the ensemble need only be large enough for a neighbourhood.

      This ring has 160 sites, four times as many, with time running upwards. The **Local** filter still has ten members,
      and its error is still about 0.3.

      This is how dozens of members can serve a weather model with millions of variables.
    try: The LETKF takes the idea literally, with a small analysis of its own at each site. It does a little better still.
    set:
      model.params.size: 160
      duration: 15
      burn_in: 7
      filters: [{method: enkf, members: 10, inflation: 1.08, radius: 3, label: Local}]
    show: {view: spacetime, options: [both], plot: rmse}
    buttons:
      - {label: LETKF, set: {filters: [{method: letkf, members: 10, inflation: 1.04, radius: 4, label: Local}]}}
    claims:
      - {says: its error is still about 0.3, measure: rmse, above: 0.24, below: 0.35}
      - {says: It does a little better still, measure: rmse, button: LETKF, per: {button: null}, above: 0.6, below: 0.95}
