version: 1
title: Quantities that cannot be negative
summary: An update pushes members below zero. Clip them, or respect the bound.
experiment:
  model:
    name: equations
    variables: [x]
    params: {inflow: 0}
    drift: {x: x*(1 - x/10) + inflow}
    noise: {x: x}
    bounds: {x: [0, null]}
  dt: 0.025
  pace: 1
  prior: {mean: [1], variance: [0.04]}
  observations:
    data: "t,x\n0,\n1,0\n3,\n"
    variance: 1
  filters:
    - {method: etkf, members: 400, label: ETKF}
    - {method: rhf, members: 400, label: RHF}
    - {method: pf, members: 10000, label: Particle filter}
steps:
  - title: A lopsided forecast
    text: |
      Algae in a lake grow towards a level of 10, and the weather speeds or slows them:

      $$dx = x\,(1 - x/10)\,dt + x\,dW$$

      Like rainfall or a count of cases, $x$ cannot be negative. So the forecast is *skewed*: it crowds against 0 and has a long tail.
      Its standard deviation is near 2, about as large as its mean.

      The sensor has just read 0, with an error of 1. Half of its likelihood lies where $x$ cannot be.
    try: Picture the bell curve that has this mean and spread. That is all that a Kalman update sees of the forecast. How much of it lies below 0?
    set: {filters: [{method: pf, members: 10000, label: Forecast}]}
    show: {view: attractor, plot: spread, pause: observation}
    claims:
      - {says: standard deviation is near 2, measure: spread, at: 1, when: forecast, above: 1.7, below: 2.4}
      - {says: about as large as its mean, measure: spread, at: 1, when: forecast, per: {measure: misfit}, above: 0.85, below: 1.15}

  - title: Clip, or keep the shape
    text: |
      The **ETKF** shifts and shrinks its members as if there were no bound. Nearly half land below 0, and are *clipped*:

      $$x_j \leftarrow \max(x_j,\, 0)$$

      That spike says the lake may well be empty, which no member said before.

      The **RHF**, or rank histogram filter, puts equal probability between neighbouring members and none below 0. It multiplies that by
      the likelihood. No member is clipped, and its spread is near that of the **Particle filter**, which is all but exact here.
    try: Read 3, far from the bound. Nothing is clipped. To drag such members yourself, open *Lessons*, *Update by hand*, and choose *Skewed*.
    show: {view: attractor, options: [apart], plot: spread, pause: analysis}
    buttons:
      - {label: Read 3, set: {observations.data: "t,x\n0,\n1,3\n3,\n"}}
    claims:
      - {says: Nearly half land below 0, measure: clipped, filter: ETKF, at: 1, above: 0.35, below: 0.52}
      - {says: no member said before, measure: clipped, filter: ETKF, at: 1, when: forecast, below: 0.001}
      - {says: No member is clipped, measure: clipped, filter: RHF, at: 1, below: 0.001}
      - {says: its spread is near that of the, measure: spread, filter: RHF, at: 1, per: {filter: Particle filter}, above: 0.85, below: 1.15}
      - {says: Nothing is clipped, measure: clipped, filter: ETKF, button: Read 3, at: 1, below: 0.001}

  - title: Why clip at all?
    text: |
      Here the bound is gone, and the **ETKF** keeps its negative members. They now go back into the model, whose growth term turns on them:

      $$x\,(1 - x/10) < 0$$

      The further they fall, the faster. A model seldom makes sense outside its bounds, so some repair is needed, and clipping is the
      simplest.

      The **Particle filter** only copies members, so it never leaves the bounds. Look at its ticks, since the curve blurs them.
    try: Press Play. The forecast blows up, and the filter fails. Then bring the bound back and play again, and the ETKF survives.
    set: {model.bounds: {}, observations.data: "t,x\n0,\n1,0\n5,\n", filters: [{method: etkf, members: 400, label: ETKF}, {method: pf, members: 10000, label: Particle filter}]}
    show: {view: attractor, options: [apart], plot: spread, span: whole, pause: analysis}
    buttons:
      - {label: With the bound, set: {model.bounds: {x: [0, null]}}}
    claims:
      - {says: the filter fails, measure: lost, filter: ETKF, at: 5, above: 0.5}
      - {says: it never leaves the bounds, measure: lost, filter: Particle filter, at: 5, below: 0.5}
      - {says: the ETKF survives, measure: lost, filter: ETKF, button: With the bound, at: 5, below: 0.5}

  - title: Zero is a trap
    text: |
      Nothing grows from nothing, so a clipped member stays at 0 until an analysis lifts it. If one low reading clips them all, there
      is no spread left to inflate, and no gain:

      $$K = \frac{P}{P + R} = 0$$

      Each filter now has eight members. Sooner or later this befalls the **EnKF**: its line goes flat, and it reports an empty lake
      whatever it reads. The **RHF** clips no member, and follows the truth to the end.

      The **ETKF** can fall in too. Until it does, clipping costs it little: it errs about as much as the RHF. The bands
      are $\pm 2\sigma$, so they dip below 0 where no member does.
    try: Let a stream bring in a few algae. Zero is no longer a trap, and clipping costs the EnKF little.
    experiment:
      model:
        name: equations
        variables: [x]
        params: {inflow: 0}
        drift: {x: x*(1 - x/10) + inflow}
        noise: {x: x}
        bounds: {x: [0, null]}
      dt: 0.025
      duration: 1200
      burn_in: 0
      pace: 20
      prior: {mean: [1], variance: [0.04]}
      observations: {every: 80, variance: 1}
      filters:
        - {method: etkf, members: 8, label: ETKF}
        - {method: rhf, members: 8, label: RHF}
        - {method: enkf, members: 8, label: EnKF}
    show: {view: variables, plot: spread, span: whole}
    buttons:
      - {label: A stream, set: {model.params.inflow: 0.1}}
    claims:
      - {says: reports an empty lake, measure: clipped, filter: EnKF, at: 1200, above: 0.99}
      - {says: clips no member, measure: clipped, filter: RHF, when: analysis, below: 0.001}
      - {says: follows the truth to the end, measure: rmse, filter: RHF, when: analysis, during: [1000, 1200], below: 1}
      - {says: it errs about as much as the RHF, measure: rmse, filter: ETKF, when: analysis, during: [0, 200], per: {filter: RHF}, above: 0.8, below: 1.2}
      - {says: clipping costs the EnKF little, measure: rmse, filter: EnKF, button: A stream, when: analysis, per: {filter: RHF}, below: 1.25}
