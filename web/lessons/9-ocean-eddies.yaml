version: 1
title: Ocean eddies
summary: Two thousand variables and a thin net of sensors. Everything so far, put to work.
experiment:
  preset: qg-turbulent
  dt: 0.06
  duration: 18
  burn_in: 9
  endless: false
  pace: 0.6
  observations: {mode: discrete, every: 5, variance: 0.05, count: 128}
  filters:
    - {method: enkf, members: 16, inflation: 1.02, label: Plain}
    - {method: enkf, members: 16, inflation: 1.02, radius: 4, label: Local}
    - {method: dlr-jmco, members: 48, rank: 32, inflation: 1.05, label: Low-rank}
steps:
  - title: A small ocean
    text: |
      Two layers of water lie on a rotating planet. The colours show their *potential vorticity* $q$, a kind of spin that
      the current carries along, and which in turn sets the current $\psi$:

      $$\frac{\partial q}{\partial t} + J(\psi, q) = \text{stirring} + \dots$$

      Random stirring builds eddies, which more than double in strength as you watch. A 32 × 32 grid in each layer makes
      2048 variables.

      With **No sensors**, the best guess is an average over all possible oceans. Its error is as large as the eddies
      themselves.
    try: Choose *Spread* above the maps. The ensemble does know that it knows nothing, since its spread matches its error.
    set:
      observations.mode: none
      filters: [{method: free, members: 16, label: No sensors}]
    show: {view: maps, options: [estimate, both], plot: rmse, span: whole, speed: 2}
    claims:
      - {says: more than double in strength, measure: truth, during: [15, 18], per: {during: [0, 2]}, above: 2}
      - {says: Its error is as large as the eddies themselves, measure: rmse, per: {measure: truth}, above: 0.9, below: 1.15}
      - {says: its spread matches its error, measure: spread, per: {measure: rmse}, above: 0.7, below: 1.35}

  - title: One point in sixteen
    text: |
      Now 128 sensors, the small marks, report every few steps. Three filters must fill in the rest.

      - The **Plain** EnKF has 16 members.
      - The **Local** one has the same 16, with localisation. It has the smaller error.
      - The **Low-rank** filter has 48 members in 32 directions, and no localisation. It does better again.

      The last recovers the eddies with an error under a third of their size. The race is not even, though: it pays for
      three times the model runs.
    try: Give the local filter 48 members too, and it narrows the gap. You can also click a map to add or remove a sensor.
    buttons:
      - {label: 48 members, set: {filters.1.members: 48}}
    show: {view: maps, options: [estimate, upper], plot: rmse, span: whole}
    claims:
      - {says: It has the smaller error, measure: rmse, filter: Local, per: {filter: Plain}, below: 0.9}
      - {says: It does better again, measure: rmse, filter: Low-rank, per: {filter: Local}, below: 0.95}
      - {says: an error under a third of their size, measure: rmse, filter: Low-rank, per: {measure: truth}, below: 0.33}
      - {says: it narrows the gap, measure: rmse, button: 48 members, filter: Local, per: {button: null}, below: 0.9}

  - title: Who knows what they miss?
    text: |
      These maps show each estimate minus the truth. At sea nobody has them, and a filter’s own spread is all there is to
      go by.

      The **Plain** filter’s error is over three times its spread. The other two come closer to the mark, but both are
      overconfident too.

      A sharp map is not the same as a right one.
    try: Switch between *Error* and *Spread* above the maps. Does a filter doubt itself in the places where it is wrong?
    show: {view: maps, options: [error, upper], plot: rmse, span: whole}
    claims:
      - {says: error is over three times its spread, measure: rmse, filter: Plain, per: {measure: spread}, above: 3}
      - {says: "come closer to the mark, but both are overconfident too", measure: rmse, filter: Local, per: {measure: spread}, above: 1.1, below: 3}
      - {says: "come closer to the mark, but both are overconfident too", measure: rmse, filter: Low-rank, per: {measure: spread}, above: 1.1, below: 3}

  - title: Thirty-two patterns
    text: |
      Here are the leading modes of the **Low-rank** filter: the shapes in which it thinks it may be wrong. Nobody chose
      them. The flow and the stirring keep remaking them.

      A full covariance would have $2048^2$ entries, over four million. These 32 modes take 65,536, and the saving grows
      with the grid.

      There is a price. Once the eddies have grown, a third or more of the squared error lies outside the modes, where this filter cannot reach.
    try: In the settings, raise the rank and the ensemble size together. Watch the error, and the cost of a step.
    show: {view: lowrank, options: [modes], plot: outside, span: whole, panel: filters}
    claims:
      - {says: a third or more of the squared error, measure: outside, filter: Low-rank, above: 0.333}

  - title: Low rank, localised
    text: |
      Localisation and low rank work together. Both of these filters keep only 16 modes.

      The **Global** one must correct the whole ocean with one mix of them. The **Localised** one finds a mix for each point,
      from the sensors near it, and so reaches errors outside its modes.

      That more than halves the error. The rank now has to cover only what can go wrong within one radius.
    try: Open *Low rank* above the maps and choose the localised filter, to see each analysis turn its modes.
    set:
      filters:
        - {method: dlr-jmco, members: 48, rank: 16, inflation: 1.05, label: Global}
        - {method: dlr-jmco, members: 48, rank: 16, inflation: 1.05, radius: 4, label: Localised}
    show: {view: maps, options: [error, upper], plot: rmse, span: whole}
    claims:
      - {says: more than halves the error, measure: rmse, filter: Localised, per: {filter: Global}, below: 0.5}

  - title: An even race
    text: |
      A real ocean model is dear, and what counts is how often it runs. Here each filter has 16 runs a step.

      The **Local** EnKF spends them on 16 random members. **RRSQRT** spends them on its mean and its 15 leading modes,
      and adds the stirring to its covariance exactly, without drawing it at random. It is localised too.

      Its error is smaller by over a tenth.
    try: The LETKF is a stronger rival, as it adds no noise to the readings. With the same 16 runs it narrows the gap.
    set:
      filters:
        - {method: enkf, members: 16, inflation: 1.05, radius: 4, label: Local}
        - {method: rrsqrt, rank: 15, inflation: 1.05, radius: 4, label: RRSQRT}
    show: {view: maps, options: [error, upper], plot: rmse, span: whole}
    buttons:
      - {label: LETKF, set: {filters.0.method: letkf, filters.0.label: LETKF}}
    claims:
      - {says: smaller by over a tenth, measure: rmse, filter: RRSQRT, per: {filter: Local}, below: 0.9}
      - {says: it narrows the gap, measure: rmse, button: LETKF, filter: LETKF, per: {button: null, filter: Local}, below: 0.95}
