version: 1
title: Inflation that tunes itself
summary: The right inflation depends on how wrong the model is. A filter can work it out from its surprises.
experiment:
  preset: lorenz96-classic
  duration: 35
  burn_in: 10
  filters:
    - {method: etkf, members: 24, inflation: 1.02, label: Tuned}
    - {method: enkf-n, members: 24, label: EnKF-N}
steps:
  - title: No knob to turn
    text: |
      The **Tuned** filter has an inflation of 1.02, found by trial against a truth that real life would not show us.

      The **EnKF-N** has no such setting. It knows that 24 members make a poor sample, and asks at each analysis which
      factor $\lambda$ best explains its miss $d = y - Hm$:

      $$d \;\sim\; N\!\left(0,\; \lambda^2 H P_f H^\top + R\right)$$

      The plot below shows its choices, which average about 1.06. Its error is within a third of the tuned filter’s.
    try: Knock the truth aside. The factor leaps, and the filter soon finds the truth again. The tuned one is left with over twice its error.
    show: {view: ring, options: [apart, state, round], plot: inflation}
    buttons:
      - {label: Kick at t = 5, set: {events: [{step: 100, kick: 2}]}}
    claims:
      - {says: The factor leaps, measure: inflation, filter: EnKF-N, button: Kick at t = 5, during: [5.05, 5.25], above: 1.3}
      - {says: finds the truth again, measure: rmse, filter: EnKF-N, button: Kick at t = 5, during: [10, 15], below: 0.35}
      - {says: over twice its error, measure: rmse, filter: Tuned, button: Kick at t = 5, during: [10, 15], per: {filter: EnKF-N}, above: 2}
      - {says: which average about 1.06, measure: inflation, filter: EnKF-N, above: 1.045, below: 1.075}
      - {says: within a third of the tuned, measure: rmse, filter: EnKF-N, per: {filter: Tuned}, below: 1.333}

  - title: The model is wrong
    text: |
      Real models are wrong. Here the truth has a forcing of $F = 8$, and the filters believe that it is 9. Every forecast
      now has an error that no member knows of.

      The **Tuned** filter was tuned for another world. It diverges, with an error above 3.

      The **EnKF-N** is surprised more often, and so it inflates more: by about 1.13 on average. Its error stays under 0.6.
    try: With $F = 10$ it inflates harder still, and its error stays below the sensors’ own, which is 1.
    set: {model.filter_params.forcing: 9}
    show: {view: ring, options: [apart, state, round], plot: inflation}
    buttons:
      - {label: F = 10, set: {model.filter_params.forcing: 10}}
    claims:
      - {says: with an error above 3, measure: rmse, filter: Tuned, above: 3}
      - {says: by about 1.13 on average, measure: inflation, filter: EnKF-N, above: 1.115, below: 1.15}
      - {says: stays under 0.6, measure: rmse, filter: EnKF-N, below: 0.6}
      - {says: it inflates harder still, measure: inflation, filter: EnKF-N, button: F = 10, per: {button: null}, above: 1.02}
      - {says: stays below the sensors’ own, measure: rmse, filter: EnKF-N, button: F = 10, below: 1}

  - title: Why not just inflate a lot?
    text: |
      We could tune again. With an inflation of 1.3, the **Cautious** filter does a little better on this wrong model than the
      **EnKF-N**, which allows only for its small sample and is still too sure: its spread is about two thirds of its error.

      But caution is paid for even on days when it is not needed.
    try: Give the filters the right model. The cautious one now has over one and a half times the error of the one that adapts.
    set:
      model.filter_params.forcing: 9
      filters.0.inflation: 1.3
      filters.0.label: Cautious
    show: {view: ring, options: [apart, error, flat], plot: rmse, shade: EnKF-N, speed: 2}
    buttons:
      - {label: Right model, set: {model.filter_params.forcing: 8}}
    claims:
      - {says: does a little better, measure: rmse, filter: Cautious, per: {filter: EnKF-N}, above: 0.8, below: 1}
      - {says: about two thirds of its error, measure: spread, filter: EnKF-N, per: {measure: rmse}, above: 0.6, below: 0.75}
      - {says: over one and a half times the error, measure: rmse, filter: Cautious, button: Right model, per: {filter: EnKF-N}, above: 1.5}
