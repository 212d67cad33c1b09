version: 1
title: One Kalman update
summary: Forecast, observation, analysis. One cycle in slow motion, with numbers to check by hand.
experiment:
  model: {name: equations, variables: [x], drift: {x: "0"}, noise: {x: "1"}}
  integrator: euler
  dt: 0.05
  pace: 1
  prior: {mean: [0], variance: [3]}
  # Given readings stay put when R changes. Simulated ones would move with it.
  observations: {data: "t,x\n0,\n1,2.5\n2,1.2\n3,1.9\n4,3.4\n5,2.8\n", variance: 1}
  filters: [{method: kalman, label: Kalman filter}]
steps:
  - title: The forecast
    text: |
      A boat drifts at random along a canal, in fog. We cannot know its position $x$, so we keep a *belief* about it: a
      bell curve with mean $m$ and variance $P$.

      We began with $m = 0$ and $P = 3$. Drifting favours neither direction, so the mean stays put. But each unit of time
      adds $Q = 1$ to the variance:

      $$P_f = P + Q = 4$$

      The run is paused at $t = 1$ on this *forecast*. Its standard deviation is 2.
    try: A reading is about to arrive, with an error of variance 1. Decide now whether you will trust it or the forecast more.
    show: {view: attractor, plot: spread, pause: forecast}
    claims:
      - {says: Its standard deviation is 2, measure: spread, at: 1, when: forecast, above: 1.9999, below: 2.0001}

  - title: The observation
    text: |
      Here is the reading, $y = 2.5$. Its error has variance $R = 1$, so it is a second bell curve, half as wide as the forecast.

      We now hold two opinions about one boat. Bayes’ rule says to multiply them:

      $$p(x \mid y) \;\propto\; p(y \mid x)\; p(x)$$

      The product of two Gaussians is another Gaussian, so two numbers will again be enough.
    try: Point to where the product will peak. Will it be wider or narrower than the reading’s own curve?
    show: {view: attractor, plot: spread, pause: observation}

  - title: The analysis
    text: |
      The result is the *analysis*. Its mean moves towards the reading by a share $K$, the *Kalman gain*:

      $$\begin{aligned} K &= \frac{P_f}{P_f + R} = \frac{4}{5} \\ m_a &= m_f + K\,(y - m_f) \\ P_a &= (1 - K)\,P_f = \frac{4}{5} \end{aligned}$$

      So the mean goes four fifths of the way, to 2, and the standard deviation falls to 0.89. That is narrower than the
      forecast *and* the reading: even a poor opinion adds information.
    try: Trust the same reading less, working out $K$ first. With $R = 4$ the mean goes half way, and with $R = 36$ only a tenth.
    show: {view: attractor, plot: spread, pause: analysis}
    buttons:
      - {label: R = 4, set: {observations.variance: 4}}
      - {label: R = 36, set: {observations.variance: 36}}
    claims:
      - {says: goes four fifths of the way, measure: misfit, at: 1, per: {when: forecast}, above: 0.1999, below: 0.2001}
      - {says: "to 2, and", measure: misfit, at: 1, above: 0.4999, below: 0.5001}
      - {says: falls to 0.89, measure: spread, at: 1, above: 0.885, below: 0.895}
      - {says: goes half way, measure: misfit, button: R = 4, at: 1, per: {when: forecast}, above: 0.4999, below: 0.5001}
      - {says: only a tenth, measure: misfit, button: R = 36, at: 1, per: {when: forecast}, above: 0.8999, below: 0.9001}

  - title: And again
    text: |
      Each analysis starts the next forecast. Uncertainty grows between readings and drops at each one, in a sawtooth.

      It soon settles where the gain and the loss balance:

      $$P_a = \frac{(P_a + Q)\,R}{P_a + Q + R}$$

      With $Q = R = 1$ that gives $P_a = 0.618$, so the spread swings between 0.79 and 1.27; the scoreboard has its
      mean over time, about 1. The values read play no part in this: you could work it out before buying the sensor.
    try: Buy a nearly perfect sensor. The spread still climbs back to 1 before each reading, because the boat goes on drifting.
    set: {duration: 30, burn_in: 10, observations: {mode: discrete, every: 20, variance: 1}}
    show: {view: variables, plot: spread, speed: 2}
    buttons:
      - {label: R = 0.0001, set: {observations.variance: 0.0001}}
    claims:
      - {says: swings between 0.79, measure: spread, when: analysis, above: 0.785, below: 0.795}
      - {says: and 1.27, measure: spread, when: forecast, above: 1.265, below: 1.275}
      - {says: "mean over time, about 1", measure: spread, above: 0.95, below: 1.05}
      - {says: still climbs back to 1, measure: spread, button: R = 0.0001, when: forecast, above: 0.999, below: 1.001}

  - title: Correcting what you cannot see
    text: |
      Now the boat has an unknown speed $v$, and we still read only $x$. The belief is an *ensemble*: 300 possible boats.

      Fast boats have gone further, so the forecast cloud is tilted. Each line shows a member sliding along that tilt
      towards the reading. The gain has become a vector:

      $$K = \frac{1}{P_{xx} + R} \begin{pmatrix} P_{xx} \\ P_{vx} \end{pmatrix}$$

      The spread of the speed is halved, though nobody measured it. This is the *ensemble Kalman filter*, or EnKF.
    try: Anchor the boats, so that $v$ no longer moves $x$. The tilt is gone, and the reading says nothing about $v$.
    set:
      model: {name: equations, variables: [x, v], params: {c: 1}, drift: {x: c * v, v: "0"}}
      prior: {mean: [0, 0], variance: [0.25, 4]}
      duration: 30
      burn_in: 10
      observations: {mode: discrete, every: 20, variance: 1, indices: [0]}
      filters: [{method: enkf, members: 300}]
    show: {view: attractor, plot: spread, pause: analysis}
    buttons:
      - {label: Anchored, set: {model.params.c: 0, prior.variance: [4.25, 4]}}
    claims:
      - {says: the forecast cloud is tilted, measure: correlation, variables: [v], with: x, at: 1, when: forecast, above: 0.9}
      - {says: The spread of the speed is halved, measure: spread, variables: [v], at: 1, per: {when: forecast}, above: 0.42, below: 0.58}
      - {says: The tilt is gone, measure: correlation, button: Anchored, variables: [v], with: x, at: 1, when: forecast, below: 0.2}
      - {says: the reading says nothing about, measure: spread, button: Anchored, variables: [v], at: 1, per: {when: forecast}, above: 0.97, below: 1.03}
