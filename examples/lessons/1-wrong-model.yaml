# A lesson to copy and change. Try it with: filterscope serve --lessons examples/lessons
version: 1
title: When the model is wrong
summary: The filter's atmosphere is driven less hard than the real one.
experiment:
  preset: lorenz96-classic
  duration: 20
  burn_in: 8
  filters: [{method: letkf, members: 10, radius: 4, inflation: 1.04, label: LETKF}]
steps:
  - title: A perfect model
    text: |
      The truth and the **LETKF** obey the same equation, with the same forcing $F = 8$:

      $$\dot x_i = (x_{i+1} - x_{i-2})\,x_{i-1} - x_i + F$$

      The error stays under 0.3. No real forecaster is so lucky.
    try: Press *Kick* and see how long the filter takes to recover.
    show: {view: ring, plot: rmse}
    claims:
      - {says: The error stays under 0.3, measure: rmse, below: 0.3}

  - title: A wrong one
    text: |
      Now the filter believes that $F = 6$. Every member makes the same mistake, so the spread cannot show it: the error
      is over three times the spread.
    try: Inflation can stand in for the missing doubt. At 1.3 the error falls by more than half.
    set: {model.filter_params.forcing: 6}
    show: {view: ring, options: [error], plot: rmse, span: whole}
    buttons:
      - {label: Inflation 1.3, set: {filters.0.inflation: 1.3}}
    claims:
      - {says: over three times the spread, measure: rmse, per: {measure: spread}, above: 3}
      - {says: falls by more than half, measure: rmse, button: Inflation 1.3, per: {button: null}, below: 0.5}
