version: 1
title: Why noise must steer the basis
summary: Two low-rank filters differ in one term. Only one keeps up with a noisy model.
experiment:
  preset: lorenz63
  filters:
    - {method: dlr-jmco, members: 200, rank: 2, label: JMCO}
    - {method: dlr-trad, members: 200, rank: 2, label: Traditional}
steps:
  - title: A noisy butterfly
    text: |
      Real models leave things out. We stand in for them with noise, added to the flow $A$:

      $$dx = A(x)\,dt + G(x)\,dW$$

      Here the noise shakes $y$ and $z$, adding variance at the rate $Q = G G^\top$. It does so in its own directions,
      wherever the cloud happens to lie.

      A full **EnKF**, reading all three variables continuously, holds the error near 0.55. That is the mark to match.
    try: Turn the noise off. The error falls to less than a fifth, so most of the uncertainty here comes from the noise.
    set:
      filters: [{method: enkf, members: 200, label: EnKF}]
    show: {view: attractor, options: [follow], plot: rmse, speed: 0.5}
    buttons:
      - {label: No noise, set: {model.params.noise_rho: 0, model.params.noise_beta: 0}}
    claims:
      - {says: holds the error near 0.55, measure: rmse, above: 0.5, below: 0.62}
      - {says: falls to less than a fifth, measure: rmse, button: No noise, per: {button: null}, below: 0.2}

  - title: Two planes
    text: |
      Both of these filters have rank 2 and 200 members, and they see the same readings.

      The **Traditional** one turns its plane with the flow alone. Noise that points out of the plane is thrown away. The
      **JMCO** filter, which fits the mean and the covariance *jointly*, also tilts the plane towards the noise.

      JMCO matches the full filter, near 0.55. The traditional error is at least half as large again, yet its spread is much
      the same: it does not know.
    try: Is it just sampling error? Give the traditional filter five times the members. It stays as far behind.
    show: {view: attractor, options: [apart, follow], plot: rmse, shade: Traditional, speed: 0.5}
    buttons:
      - {label: 1000 members, set: {filters.1.members: 1000}}
    claims:
      - {says: "JMCO matches the full filter, near 0.55", measure: rmse, filter: JMCO, above: 0.5, below: 0.62}
      - {says: at least half as large again, measure: rmse, filter: Traditional, per: {filter: JMCO}, above: 1.5}
      - {says: its spread is much the same, measure: spread, filter: Traditional, per: {filter: JMCO}, above: 0.8, below: 1.25}
      - {says: It stays as far behind, measure: rmse, filter: Traditional, button: 1000 members, per: {filter: JMCO}, above: 1.5}

  - title: One term
    text: |
      This is how the basis $U$ moves. $C$ is the covariance of the coordinates $Y$, and $P_\perp$ keeps only what points out
      of the plane:

      $$\dot U = C^{-1} \big( \underbrace{\operatorname{cov}(Y, A)}_{\text{flow}} + \underbrace{U Q}_{\text{noise}} \big) P_\perp$$

      The **Traditional** filter lacks the second term, and that is the whole difference.

      The curves show the share of the squared error that lies outside each plane. It is over half for the traditional
      filter, and under a tenth for **JMCO**.
    try: At rank 3 there is no outside, so $P_\perp = 0$ and the term cannot matter. The two filters then agree.
    show: {view: attractor, options: [together, follow], plot: outside, span: whole}
    buttons:
      - {label: Rank 3, set: {filters.0.rank: 3, filters.1.rank: 3}}
    claims:
      - {says: over half for the traditional filter, measure: outside, filter: Traditional, above: 0.5}
      - {says: under a tenth, measure: outside, filter: JMCO, below: 0.1}
      - {says: The two filters then agree, measure: rmse, button: Rank 3, filter: Traditional, per: {filter: JMCO}, above: 0.97, below: 1.03}

  - title: Without any sampling
    text: |
      On the linear dye model both filters can run with no ensemble at all, beside the **Exact** answer. The initial
      uncertainty is in long waves, but the noise stirs short ones.

      The **JMCO** modes follow the noise, and its covariance is off by about 2%. The **Traditional** one is off by about a
      third, and claims too little uncertainty.

      Be fair to it, though: in this model the two *means* are about equally good. What the noise term buys here is honest
      error bars.
    try: Let the noise stir the same long waves that the basis starts with. The traditional filter’s covariance error falls by more than half.
    experiment:
      preset: advection
      dt: 0.02
      compare_every: 10
      filters: [{method: dlr-kbf, rank: 12, label: JMCO}, {method: dlr-kbf-trad, rank: 12, label: Traditional}]
      reference: {method: kalman, label: Exact}
    show: {view: lowrank, options: [eigenvalues], plot: cov_error, span: whole, speed: 2}
    buttons:
      - {label: Long-wave noise, set: {model.params.noise_frequency: 1}}
    claims:
      - {says: off by about 2%, measure: cov_error, filter: JMCO, above: 0.01, below: 0.03}
      - {says: off by about a third, measure: cov_error, filter: Traditional, above: 0.29, below: 0.39}
      - {says: claims too little uncertainty, measure: spread, filter: Traditional, per: {filter: Exact}, below: 0.85}
      - {says: are about equally good, measure: rmse, filter: Traditional, per: {filter: JMCO}, above: 0.93, below: 1.1}
      - {says: falls by more than half, measure: cov_error, filter: Traditional, button: Long-wave noise, per: {button: null}, below: 0.5}
