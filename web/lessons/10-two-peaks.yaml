version: 1
title: A sensor that loses the sign
summary: Read the square of the state, and the posterior has two peaks. Particles keep both; a Kalman update cannot.
experiment:
  model: {name: equations, variables: [x], params: {v: 0}, drift: {x: v}, noise: {x: 0.1}}
  dt: 0.05
  pace: 1
  prior: {mean: [0], variance: [3]}
  observations:
    data: "t,y\n0,\n1,4\n2,4.3\n3,3.8\n"
    sensors: {y: {measures: x^2, variance: 1}}
  filters:
    - {method: pf, members: 4000, label: Particle filter}
    - {method: enkf, members: 4000, label: EnKF}
steps:
  - title: Two explanations
    text: |
      A boat lies somewhere on a canal, and our belief about its position $x$ is a bell curve around 0. The sensor tells how
      far away it is, but not on which side:

      $$y = x^2 + \varepsilon, \qquad \varepsilon \sim N(0, 1)$$

      It has just read $y = 4$. The *likelihood* says how well each $x$ explains that reading. Both $x = 2$ and $x = -2$ explain
      it perfectly, so the curve has two peaks.

      Both filters hold the same forecast, with a standard deviation of about 1.7.
    try: Bayes’ rule multiplies the forecast by the likelihood. Sketch the product before you turn the page.
    show: {view: attractor, plot: spread, pause: observation}
    claims:
      - {says: a standard deviation of about 1.7, measure: spread, filter: Particle filter, at: 1, when: forecast, above: 1.6, below: 1.85}
      - {says: Both filters hold the same forecast, measure: spread, filter: EnKF, at: 1, when: forecast, per: {filter: Particle filter}, above: 0.94, below: 1.06}

  - title: Two peaks
    text: |
      The **Particle filter** weighs each member by the likelihood, and keeps both peaks. Its mean lies between them, where it
      gives the boat almost no chance of being.

      The **EnKF** moves its members along a straight line fitted from readings to states:

      $$K = \frac{\operatorname{cov}(x,\, x^2)}{\operatorname{var}(x^2) + R}$$

      In a belief that is symmetric about 0, that line is flat. So $K \approx 0$ and the EnKF learns nothing, however many members it has.
    try: Start knowing the side, with a belief around 2. Now one peak is left, and both filters narrow.
    show: {view: attractor, plot: spread, pause: analysis}
    buttons:
      - {label: Known side, set: {prior.mean: [2], prior.variance: [0.5]}}
    claims:
      - {says: almost no chance of being, measure: middle, filter: Particle filter, at: 1, below: 0.03}
      - {says: the EnKF learns nothing, measure: spread, filter: EnKF, at: 1, per: {when: forecast}, above: 0.98, below: 1.02}
      - {says: the EnKF learns nothing, measure: middle, filter: EnKF, at: 1, above: 0.34, below: 0.43}
      - {says: one peak is left, measure: middle, filter: Particle filter, button: Known side, at: 1, above: 0.3}
      - {says: both filters narrow, measure: spread, filter: EnKF, button: Known side, at: 1, per: {when: forecast}, below: 0.5}
      - {says: both filters narrow, measure: spread, filter: Particle filter, button: Known side, at: 1, per: {when: forecast}, below: 0.5}

  - title: Motion tells them apart
    text: |
      Now a current carries the boat to the right, at a speed of 0.5. From $x = 2$ it would move away and the readings would rise.
      From $x = -2$ it would come closer and they would fall.

      They fall: 4, then 2.2, then 1. After the second reading the **Particle filter** has dropped the right-hand peak, and its
      spread is under 0.2. The **EnKF** never held two peaks to choose between, and stays over ten times as wide.
    try: Turn the current round. The same readings are just as decisive, and now put the boat on the other side.
    set: {model.params.v: 0.5, prior.mean: [-0.5], observations.data: "t,y\n0,\n1,4\n2,2.2\n3,1\n", observations.sensors.y.variance: 0.25}
    show: {view: attractor, plot: spread, speed: 0.5}
    buttons:
      - {label: Current to the left, set: {model.params.v: -0.5, prior.mean: [0.5]}}
    claims:
      - {says: spread is under 0.2, measure: spread, filter: Particle filter, at: 2, below: 0.2}
      - {says: over ten times as wide, measure: spread, filter: EnKF, at: 2, per: {filter: Particle filter}, above: 10}
      - {says: just as decisive, measure: spread, filter: Particle filter, button: Current to the left, at: 2, below: 0.2}

  - title: The growth model
    text: |
      This map has tested nonlinear filters since Gordon, Salmond and Smith used it in 1993:

      $$x \leftarrow \frac{x}{2} + \frac{25x}{1 + x^2} + 8\cos 1.2t + N(0, 10)$$

      The sensor reads $x^2/20$, so the sign is in doubt again at every step. Watch the second peak come and go.

      The **Particle filter** errs by about 2.9 on average. The **EnKF** errs by about a quarter more.
    try: Let the sensor read $x$ itself. The two filters then do equally well.
    experiment:
      preset: growth
      duration: 1000
      filters: [{method: pf, members: 1000, label: Particle filter}, {method: enkf, members: 1000, label: EnKF}]
    show: {view: attractor, plot: rmse, span: whole}
    buttons:
      - {label: Read x, set: {observations.sensors.y.measures: x}}
    claims:
      - {says: errs by about 2.9, measure: rmse, filter: Particle filter, above: 2.55, below: 3.25}
      - {says: about a quarter more, measure: rmse, filter: EnKF, per: {filter: Particle filter}, above: 1.15, below: 1.4}
      - {says: do equally well, measure: rmse, filter: EnKF, button: Read x, per: {filter: Particle filter}, above: 0.95, below: 1.05}

  - title: Two circles cross twice
    text: |
      The same doubt arises in the plane. Two beacons on a shore each give their distance to a boat, so each reading is a circle.
      Two circles cross at two points, and the **Particle filter** keeps a cloud at each.

      The **EnKF** finds the position along the shore, $x$, on which the crossings agree. Across it, in $y$, it keeps one wide
      cloud, thickest where the boat cannot be.
    try: Add a third beacon, off the line of the first two. One crossing is left.
    experiment:
      model: {name: equations, variables: [x, y], drift: {x: "0", y: "0"}, noise: {x: 0.1, y: 0.1}}
      dt: 0.05
      pace: 1
      prior: {mean: [0, 0], variance: [4, 6]}
      observations:
        data: "t,west,east,north\n0,,,\n1,5,3.6,3.2\n2,5.1,3.5,3.1\n3,4.9,3.7,3.3\n"
        sensors:
          west: {measures: "hypot(x + 3, y)", variance: 0.09}
          east: {measures: "hypot(x - 3, y)", variance: 0.09}
      filters:
        - {method: pf, members: 20000, label: Particle filter}
        - {method: enkf, members: 2000, label: EnKF}
    show: {view: position, options: [apart], plot: spread, pause: analysis}
    buttons:
      - {label: Third beacon, set: {observations.sensors.north: {measures: "hypot(x, y - 6)", variance: 0.09}}}
    claims:
      - {says: keeps a cloud at each, measure: middle, filter: Particle filter, variables: [y], at: 1, below: 0.02}
      - {says: finds the position along the shore, measure: spread, filter: EnKF, variables: [x], at: 1, per: {when: forecast}, below: 0.4}
      - {says: it keeps one wide, measure: spread, filter: EnKF, variables: [y], at: 1, per: {when: forecast}, above: 0.95}
      - {says: thickest where the boat cannot be, measure: middle, filter: EnKF, variables: [y], at: 1, above: 0.33}
      - {says: One crossing is left, measure: spread, filter: Particle filter, button: Third beacon, variables: [y], at: 1, below: 0.35}
