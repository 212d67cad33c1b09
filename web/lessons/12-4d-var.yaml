version: 1
title: 4D-Var and its window
summary: Fit a whole trajectory to the observations. A longer window learns more, until chaos gets in the way.
experiment:
  preset: lorenz96-classic
  duration: 25
  burn_in: 5
  observations: {every: 4}
  filters: [{method: 4dvar, scale: 0.02, lag: 4, label: 4D-Var}]
steps:
  - title: Aiming a trajectory
    text: |
      A filter corrects the present. **4D-Var** goes back to the start of a *window*, and looks there for the state $x$
      whose trajectory ends nearest the new reading $y$. With $\Phi$ the model across the window, it minimises

      $$J(x) = \tfrac12 \|x - x_b\|^2_{B^{-1}} + \tfrac12 \|y - \Phi(x)\|^2_{R^{-1}}$$

      The first term holds $x$ near the first guess $x_b$. The model is not linear, so one step does not reach the minimum,
      and the method iterates. Here the cost falls to under a twentieth.
    try: Press *Undo* and *Iterate* to go through the guesses. The method moves only the start, at the dot. Can one reading pin down the whole trajectory?
    experiment:
      preset: lorenz63-classic
      duration: 20
      burn_in: 0
      prior: {mean: [-5, -7, 20], variance: 4}
      observations: {every: 100, variance: 0.05, network: list, indices: [0]}
      filters: [{method: 4dvar, scale: 4, lag: 1, label: 4D-Var}]
    show: {view: iterations, options: [state], plot: rmse, pause: analysis}
    claims:
      - {says: the method iterates, measure: iterations, at: 1, above: 1.5}
      - {says: falls to under a twentieth, measure: cost_left, at: 1, below: 0.05}

  - title: What the window is for
    text: |
      $B$ is fixed, and knows nothing of today’s weather. But the model stretches it across the window, into the directions
      in which errors are now growing. The longer the window, the more it learns.

      - With **No window** this is 3D-Var, and the error is about 0.8.
      - A window of **One interval** between observations brings it down to about 0.5.
      - **Four intervals** bring it lower still.

      Each has a $B$ to suit it: the earlier the start, the better it is already known.
    try: Press *Next phase* to follow one analysis. Then choose the shorter window above the picture, and compare.
    set:
      filters:
        - {method: 4dvar, scale: 1, lag: 0, label: No window}
        - {method: 4dvar, scale: 0.2, lag: 1, label: One interval}
        - {method: 4dvar, scale: 0.02, lag: 4, label: Four intervals}
    show: {view: iterations, options: [state], plot: rmse, shade: Four intervals}
    claims:
      - {says: is about 0.8, measure: rmse, filter: No window, above: 0.72, below: 0.88}
      - {says: down to about 0.5, measure: rmse, filter: One interval, above: 0.44, below: 0.56}
      - {says: lower still, measure: rmse, filter: Four intervals, per: {filter: One interval}, below: 0.95}

  - title: Too long
    text: |
      Errors in this model double in about two intervals. Across **Twenty intervals** they can grow a thousandfold, so the
      slightest move at the start throws the end anywhere. The cost is no longer a bowl, but a range of hills.

      The method now takes more iterations, each five times as long, and its error is larger than with **Four intervals**.
      Weather centres keep their windows to half a day or so.
    try: Choose *Error* above the picture. Where in the window do the guesses lie together, and where do they fan out?
    set:
      duration: 16
      filters:
        - {method: 4dvar, scale: 0.02, lag: 4, label: Four intervals}
        - {method: 4dvar, scale: 0.02, lag: 20, label: Twenty intervals}
    show: {view: iterations, options: [state], plot: rmse}
    claims:
      - {says: double in about two intervals, measure: exponent, count: 1, above: 1.5, below: 1.9}
      - {says: takes more iterations, measure: iterations, filter: Twenty intervals, per: {filter: Four intervals}, above: 1.1}
      - {says: its error is larger, measure: rmse, filter: Twenty intervals, per: {filter: Four intervals}, above: 1.1}

  - title: A background that learns
    text: |
      **4D-Var** begins every window with the same $B$, and so forgets how sure it was. The **IEnKS**, the iterative ensemble
      Kalman smoother, minimises the same cost, but takes $B$ from 25 members that it carries from window to window.

      With the same window, its error is at least a tenth lower. And its spread is near its error, so it also says how far
      to trust it.
    try: The virtue of a fixed $B$ is that it leaves no direction out. With only 8 members, the ensemble does far worse than it.
    set:
      filters:
        - {method: 4dvar, scale: 0.02, lag: 4, label: 4D-Var}
        - {method: ienks, members: 25, inflation: 1.05, lag: 4, label: IEnKS}
    show: {view: iterations, options: [error], plot: rmse, shade: IEnKS}
    buttons:
      - {label: 8 members, set: {filters.1.members: 8}}
    claims:
      - {says: at least a tenth lower, measure: rmse, filter: IEnKS, per: {filter: 4D-Var}, below: 0.9}
      - {says: its spread is near its error, measure: spread, filter: IEnKS, per: {measure: rmse}, above: 0.8, below: 1.35}
      - {says: does far worse, measure: rmse, button: 8 members, filter: IEnKS, per: {filter: 4D-Var}, above: 3}
