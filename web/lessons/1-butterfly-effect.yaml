version: 1
title: The butterfly effect
summary: Why a perfect model is not enough, and what observations are for.
experiment:
  preset: explore-lorenz63
  duration: 30
  endless: false
  # A start on the attractor whose cloud lasts a middling time. The preset’s comes apart unusually soon.
  prior: {mean: [-4, -0.9, 26.6], variance: 1.0e-6}
  filters: [{method: free, members: 400, label: Cloud}]
steps:
  - title: Four hundred futures
    text: |
      In 1963 Edward Lorenz cut a model of convection down to three equations:

      $$\begin{aligned} \dot x &= \sigma\,(y - x) \\ \dot y &= x\,(\rho - z) - y \\ \dot z &= x y - \beta z \end{aligned}$$

      Nothing in them is random. Call one solution the *truth*, and release a **Cloud** of 400 others beside it. They
      start a thousandth apart, and for a while they travel as one dot.

      Keep watching. The dot becomes a thread, and by $t = 25$ the cloud covers both wings.
    try: Before the cloud comes apart, guess which wing the truth will be on at $t = 25$. Drag the picture to turn it.
    show: {view: attractor, options: [whole], plot: spread, span: whole, speed: 2}
    claims:
      - {says: start a thousandth apart, measure: spread, at: 0, above: 0.0008, below: 0.0012}
      - {says: for a while they travel as one dot, measure: spread, during: [0, 4], below: 0.05}
      - {says: the cloud covers both wings, measure: spread, variables: [x], during: [25, 30], above: 7}

  - title: Errors multiply
    text: |
      The curve below is the cloud’s width, or *spread*, on a logarithmic axis. It climbs, with wobbles, along a straight
      line, which means exponential growth:

      $$\varepsilon(t) \approx \varepsilon_0\, e^{\lambda t}$$

      The rate $\lambda$ is the leading *Lyapunov exponent*, 0.9 on average. Growth stops only when the spread reaches
      about 8.5, the size of the attractor. From then on the forecast says no more than the climate does.

      So precision is a poor investment. Each extra digit buys the same short delay, $(\ln 10) / \lambda$.
    try: Know the start a thousand times better. The forecast is still sharp at $t = 10$, and just as useless by the end.
    show: {view: attractor, options: [whole], plot: spread, scale: log, span: whole, speed: 4}
    buttons:
      - {label: "1000× more precise", set: {prior.variance: 1.0e-12}}
    claims:
      # Over four units of time, rates of 0.6 and 1.3 give factors of 11 and 181.
      - {says: exponential growth, measure: spread, during: [4, 5], per: {during: [0, 1]}, above: 11, below: 181}
      - {says: exponential growth, measure: spread, during: [8, 9], per: {during: [4, 5]}, above: 11, below: 181}
      - {says: 0.9 on average, measure: exponent, count: 1, above: 0.85, below: 0.95}
      - {says: "about 8.5, the size of the attractor", measure: spread, during: [25, 30], above: 8.2, below: 8.8}
      - {says: says no more than the climate does, measure: rmse, during: [20, 30], above: 6}
      - {says: still sharp at, measure: spread, button: "1000× more precise", at: 10, below: 0.5}
      - {says: just as useless by the end, measure: spread, button: "1000× more precise", during: [28, 30], above: 7}

  - title: Chaos is a regime
    text: |
      These are the same equations with less heating: $\rho = 14$ in place of 28. Now the cloud shrinks, because every
      member spirals in to the same steady state. Such a system forgets small errors, and a rough start will do.

      Whether errors grow belongs to the dynamics. No care in measuring can change it.
    try: Turn the heating back up. At 28 the same cloud bursts.
    set: {model.params.rho: 14, prior.variance: 0.01}
    show: {view: attractor, options: [whole], plot: spread, scale: log, span: whole, speed: 2}
    buttons:
      - {label: ρ = 28, set: {model.params.rho: 28}}
    claims:
      - {says: Now the cloud shrinks, measure: spread, at: 30, per: {at: 0}, below: 0.01}
      - {says: At 28 the same cloud bursts, measure: spread, button: ρ = 28, during: [20, 30], above: 7}

  - title: Keep looking
    text: |
      If errors keep growing, we must keep correcting them. Four times per unit of time we now measure $x$, $y$ and $z$,
      badly: each reading is off by about 1.4.

      A *filter* blends every reading with its own forecast. The **Filter** here keeps its error under 1, better than the
      readings themselves, while the **Cloud** that ignores them is lost.

      That is data assimilation. The next lesson takes one such correction apart.
    try: Read the sensors less often. Chaos has longer to work, and the error more than doubles.
    set:
      duration: 60
      burn_in: 10
      endless: true
      prior.variance: 2
      observations: {mode: discrete, every: 25, variance: 2}
      filters: [{method: free, members: 200, label: Cloud}, {method: enkf, members: 200, inflation: 1.02, label: Filter}]
    show: {view: attractor, options: [apart, whole], plot: rmse, speed: 2}
    buttons:
      - {label: Once per unit of time, set: {observations.every: 100}}
    claims:
      - {says: keeps its error under 1, measure: rmse, filter: Filter, below: 1}
      - {says: that ignores them is lost, measure: rmse, filter: Cloud, above: 6}
      - {says: the error more than doubles, measure: rmse, filter: Filter, button: Once per unit of time, per: {button: null}, above: 2}
