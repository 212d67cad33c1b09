version: 1
title: How much rank is enough?
summary: Rank 10 fails and rank 16 works. The Lyapunov spectrum says why, and localisation lets rank 4 succeed.
experiment:
  preset: lorenz96-classic
  duration: 35
  burn_in: 20
  filters:
    - {method: dlr-jmco, members: 100, rank: 10, inflation: 1.06, label: Rank 10}
    - {method: dlr-jmco, members: 100, rank: 16, inflation: 1.06, label: Rank 16}
steps:
  - title: Count what grows
    text: |
      Chaos does not stretch every direction. A system of 40 variables has 40 *Lyapunov exponents*, one rate for each
      direction that moves with the flow:

      $$\varepsilon_i(t) \approx \varepsilon_i(0)\, e^{\lambda_i t}$$

      The settings show them, under *Rank*. On this ring about 13 are positive. One is zero, for a shift along the
      trajectory itself. Errors in all the other directions die out unaided.

      The eigenvalues of a **Full rank** filter tell the same story: its 14 leading directions hold over 95% of its variance.
    try: Make a prediction before you go on. What is the lowest rank that could work?
    set:
      filters: [{method: dlr-jmco, members: 100, rank: 40, inflation: 1.02, label: Full rank}]
    show: {view: lowrank, options: [eigenvalues], plot: rmse, panel: filters}
    claims:
      - {says: about 13 are positive, measure: exponent, count: 12, above: 0.05}
      - {says: One is zero, measure: exponent, count: 14, above: -0.03, below: 0.03}
      - {says: the other directions die out, measure: exponent, count: 15, below: -0.03}
      - {says: hold over 95% of its variance, measure: leading, count: 14, during: [10, 20], above: 0.95}

  - title: Ten against sixteen
    text: |
      These two low-rank filters have the same 100 members, the same inflation and the same readings.

      **Rank 16** has room for every growing direction. Its error is near 0.22, close to a full-rank filter’s.

      **Rank 10** must leave some out. Errors grow there unchecked until the truth is lost, with an error above 3.

      Between the two lies a cliff, not a slope.
    try: Look for the edge. Rank 12 still fails. Going up to all 40 gains little.
    show: {view: spacetime, options: [both], plot: rmse, scale: log, span: whole, speed: 2}
    buttons:
      - {label: 12 and 40, set: {filters.0.rank: 12, filters.0.label: Rank 12, filters.1.rank: 40, filters.1.label: Rank 40}}
    claims:
      - {says: Its error is near 0.22, measure: rmse, filter: Rank 16, above: 0.18, below: 0.26}
      - {says: close to a full-rank filter’s, measure: rmse, filter: Rank 16, per: {button: 12 and 40, filter: Rank 40}, below: 1.2}
      - {says: with an error above 3, measure: rmse, filter: Rank 10, above: 3}
      - {says: Rank 12 still fails, measure: rmse, button: 12 and 40, filter: Rank 12, above: 2}
      - {says: Going up to all 40 gains little, measure: rmse, button: 12 and 40, filter: Rank 40, per: {button: null, filter: Rank 16}, above: 0.83}

  - title: Members cannot replace rank
    text: |
      An analysis moves the estimate only inside the subspace. Split the error into the part inside and the part outside:

      $$e = U^\top U e + P_\perp e$$

      For **Rank 10**, over four fifths of the squared error is in the second part, out of reach. For **Rank 16** it is
      under a fifth, and what is there decays by itself.

      Members and rank do different jobs. Members sharpen the statistics within the subspace. Only rank makes it larger.
    try: Give rank 10 four times the members, or much more inflation. It is lost either way.
    show: {view: lowrank, options: [history], plot: rmse, scale: log, span: whole, speed: 2}
    buttons:
      - {label: 400 members, set: {filters.0.members: 400}}
      - {label: Inflation 1.3, set: {filters.0.inflation: 1.3}}
    claims:
      - {says: over four fifths of the squared error, measure: outside, filter: Rank 10, above: 0.8}
      - {says: it is under a fifth, measure: outside, filter: Rank 16, below: 0.2}
      - {says: It is lost either way, measure: rmse, filter: Rank 10, button: 400 members, above: 2}
      - {says: It is lost either way, measure: rmse, filter: Rank 10, button: Inflation 1.3, above: 2}

  - title: Let the filter choose
    text: |
      For a real model nobody hands you the spectrum. The **Adaptive** filter watches its own weakest direction instead.
      While that holds more than a set share of the variance, the *tolerance*, it adds another. When the two weakest hold
      less, it drops one.

      At a tolerance of 0.001 it settles near rank 22, safely above the cliff, and its error is under 0.25.
    try: Be stingier. At 0.03 it keeps fewer than 13 directions, and loses the truth.
    set:
      filters: [{method: dlr-adaptive, members: 100, inflation: 1.06, tolerance: 0.001, label: Adaptive}]
    show: {view: lowrank, options: [history], plot: rmse, scale: log, span: whole, speed: 2}
    buttons:
      - {label: Tolerance 0.03, set: {filters.0.tolerance: 0.03}}
    claims:
      - {says: settles near rank 22, measure: rank, above: 20.5, below: 23.5}
      - {says: its error is under 0.25, measure: rmse, below: 0.25}
      - {says: keeps fewer than 13 directions, measure: rank, button: Tolerance 0.03, below: 13}
      - {says: loses the truth, measure: rmse, button: Tolerance 0.03, above: 3}

  - title: Localise the analysis
    text: |
      There is a way round the cliff. The growing errors are spread round the ring, and only a few matter at any one place.

      With a *radius*, each site $j$ listens only to nearby readings, and finds its own mix $w_j$ of the $k$ directions:

      $$m_j \leftarrow m_j + \sum_{i=1}^{k} u_{ij}\, w_{ij}$$

      The mix changes along the ring, so the correction is no longer confined to the subspace.

      **Rank 10** is lost, as before. **Rank 4, local** follows the truth with an error under 0.3.
    try: Give rank 10 a radius too. Its error falls to about 0.2.
    set:
      filters:
        - {method: dlr-jmco, members: 100, rank: 10, inflation: 1.06, label: Rank 10}
        - &local {method: dlr-jmco, members: 100, rank: 4, inflation: 1.06, radius: 2, label: "Rank 4, local"}
    show: {view: spacetime, options: [both], plot: rmse, scale: log, span: whole, speed: 2}
    buttons:
      - {label: Radius 6, set: {filters.0.radius: 6, filters.0.inflation: 1.03, filters.0.label: "Rank 10, local"}}
    claims:
      - {says: "is lost, as before", measure: rmse, filter: Rank 10, above: 3}
      - {says: an error under 0.3, measure: rmse, filter: "Rank 4, local", below: 0.3}
      - {says: falls to about 0.2, measure: rmse, button: Radius 6, filter: "Rank 10, local", above: 0.17, below: 0.23}

  - title: The readings turn the basis
    text: |
      A localised analysis shrinks each mode most where the readings told it most. That changes the mode’s shape, so the
      basis *turns*. The grey shapes show what the latest analysis added, magnified.

      Over half of the squared error still lies outside these four modes. It does no harm now, since each site can reach it.

      The 100 members only carry the four modes forward. A filter with no samples at all, RRSQRT, does that by running the
      mean and each mode through the model: five runs in place of 100.
    try: Switch to RRSQRT. Its error is within a fifth of this filter’s. Then take the radius away, and four modes are lost.
    set:
      filters: [*local]
    show: {view: lowrank, options: [modes], plot: rmse, scale: log, span: whole}
    buttons:
      - {label: RRSQRT, set: {filters.0: {method: rrsqrt, rank: 4, inflation: 1.06, radius: 2, label: RRSQRT}}}
      - {label: No radius, set: {filters.0.radius: 0, filters.0.label: Rank 4}}
    claims:
      - {says: Over half of the squared error, measure: outside, above: 0.5}
      - {says: It does no harm now, measure: rmse, below: 0.3}
      - {says: within a fifth of this filter’s, measure: rmse, button: RRSQRT, per: {button: null}, above: 0.8, below: 1.2}
      - {says: four modes are lost, measure: rmse, button: No radius, above: 3}
