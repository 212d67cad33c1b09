version: 1
title: Why particle filters collapse
summary: The method that assumes nothing wins with three variables, and fails with forty.
experiment:
  preset: lorenz63-classic
  duration: 80
  burn_in: 10
  filters: [{method: pf, members: 400, label: Particles}]
steps:
  - title: Survival of the fittest
    text: |
      A particle filter never moves a member towards a reading. It weighs each one by how well it explains the reading:

      $$w_j \;\propto\; \exp\!\left(-\frac{\lVert y - x_j \rVert^2}{2R}\right)$$

      Then it *resamples*: heavy particles are copied, and light ones are dropped. The run is paused on that moment. Crosses
      mark the dead, and rings mark those that multiply.

      No shape is assumed for the cloud. As the particles grow in number, this becomes Bayes’ rule exactly.
    try: Make the sensors ten times sharper. Good news, surely? Yet fewer than a tenth of the particles survive.
    show: {view: scatter, options: [follow], plot: spread, pause: analysis}
    buttons:
      - {label: Sharper sensors, set: {observations.variance: 0.02}}
    claims:
      - {says: light ones are dropped, measure: survivors, at: 0.25, below: 0.8}
      - {says: fewer than a tenth of the particles survive, measure: survivors, button: Sharper sensors, at: 0.25, below: 0.1}

  - title: In three dimensions it wins
    text: |
      On the butterfly, forecast clouds bend and split. The **EnKF** treats them as bell curves all the same. The
      **Particles** follow their real shape, and have about half the error.

      One repair is needed. This model has no noise, so two copies of a particle would stay together for ever. After
      resampling we shake them apart with a little *jitter*.
    try: Switch the jitter off. Sooner or later all particles are copies of a few. They lose the truth, with a spread far below their error.
    set:
      filters:
        - {method: enkf, members: 800, label: EnKF}
        - {method: pf, members: 800, threshold: 0.3, jitter: 1.2, label: Particles}
    show: {view: attractor, options: [apart, follow], plot: rmse, shade: Particles}
    buttons:
      - {label: No jitter, set: {filters.1.jitter: 0}}
    claims:
      - {says: have about half the error, measure: rmse, filter: Particles, per: {filter: EnKF}, above: 0.35, below: 0.65}
      - {says: a spread far below their error, measure: spread, filter: Particles, button: No jitter, during: [40, 80], per: {measure: rmse}, below: 0.05}
      - {says: They lose the truth, measure: rmse, filter: Particles, button: No jitter, during: [40, 80], above: 5}

  - title: One update, forty readings
    text: |
      Here is the first analysis on a ring of 40 sites, seen in two of them. A particle’s weight is a product, with one
      factor for each reading:

      $$w_j \;\propto\; \prod_{i=1}^{40} \exp\!\left(-\frac{(y_i - x_{ij})^2}{2R}\right)$$

      To score well it must be lucky 40 times over. None is, and the least unlucky take everything. With the weights
      summing to 1, the *effective sample size* $1 / \sum w_j^2$ counts the particles that still matter: of 400, fewer than eight.
    try: Shrink the ring to four sites. With equally good sensors, dozens of particles survive.
    experiment: &ring
      preset: lorenz96-classic
      duration: 15
      burn_in: 5
      prior: {mean: 2, variance: 1}
      filters: [{method: pf, members: 400, label: Particles}]
    show: {view: scatter, options: [follow], plot: spread, pause: analysis}
    buttons:
      - {label: 4 sites, set: {model.params.size: 4}}
    claims:
      - {says: "of 400, fewer than eight", measure: ess, at: 0.05, below: 0.02}
      - {says: dozens of particles survive, measure: survivors, button: 4 sites, at: 0.05, above: 0.06}

  - title: The curse of dimension
    text: |
      The number of particles needed grows *exponentially* with the number of independent things observed.

      On 40 sites, 1000 **Particles** collapse and lose the truth, jitter or no jitter. An **EnKF** with a tenth as many
      members tracks it well. Its bell curve is only an approximation, but it lets the filter *move* members to where none
      has been.
    try: Five times the particles make no real difference. On a ring of 8 sites, the original 1000 are plenty.
    experiment: *ring
    set:
      observations.every: 4
      filters:
        - {method: enkf, members: 100, inflation: 1.1, label: EnKF}
        - {method: pf, members: 1000, jitter: 1, label: Particles}
    show: {view: ring, options: [apart, state, round], plot: rmse, shade: Particles}
    buttons:
      - {label: 5000 particles, set: {filters.1.members: 5000}}
      - {label: 8 sites, set: {model.params.size: 8}}
      - {label: No jitter, set: {filters.1.jitter: 0}}
    claims:
      - {says: collapse and lose the truth, measure: rmse, filter: Particles, above: 3}
      - {says: jitter or no jitter, measure: rmse, filter: Particles, button: No jitter, above: 3}
      - {says: tracks it well, measure: rmse, filter: EnKF, below: 0.6}
      - {says: make no real difference, measure: rmse, filter: Particles, button: 5000 particles, above: 3}
      - {says: the original 1000 are plenty, measure: rmse, filter: Particles, button: 8 sites, below: 0.6}
