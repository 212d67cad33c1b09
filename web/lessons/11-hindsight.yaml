version: 1
title: What hindsight buys
summary: Today’s reading also tells us about yesterday. A smoother goes back and uses it.
experiment:
  model: {name: equations, variables: [x], drift: {x: "0"}, noise: {x: "1"}}
  integrator: euler
  dt: 0.1
  pace: 2
  prior: {mean: [0], variance: [3]}
  observations:
    variance: 4
    data: "t,x\n0,0.8\n1,-1.4\n2,1.9\n3,-0.6\n4,0.3\n5,-2.7\n6,-0.4\n7,-3.1\n8,-1.2\n9,-2.9\n10,-0.7\n11,-1.8\n12,1.6\n13,0.2\n14,3.9\n15,1.7\n16,5.2\n17,3.1\n18,6.8\n19,4.4\n20,7.3\n21,5.6\n22,8.1\n23,4.9\n24,6.6\n25,3.8\n26,5.9\n27,2.7\n28,4.6\n"
  filters: [{method: kalman, lag: all, label: Kalman}]
steps:
  - title: Going back over the log
    text: |
      A boat drifts at random, and its position is read once an hour. The thin line is the filter: what we believed at the
      time. It jumps at each reading, and trails behind when the boat sets off.

      The bold line is the *smoother*. Each reading goes back and corrects every earlier estimate, as far as its error is
      tied to the present one:

      $$m_{\text{then}} \leftarrow m_{\text{then}} + \frac{\operatorname{cov}(x_{\text{then}},\, x_{\text{now}})}{P_f + R}\,(y - m_{\text{now}})$$

      Just after a reading the filter’s standard deviation is 1.25. Hindsight brings it under 1.
    try: Watch the last few hours bend as each reading arrives. At the newest reading the two agree, since it has no future yet.
    show: {view: variables, plot: spread}
    claims:
      - {says: standard deviation is 1.25, measure: spread, at: 14, above: 1.245, below: 1.255}
      - {says: Hindsight brings it under 1, measure: spread_smoothed, at: 14, below: 1}
      - {says: At the newest reading the two agree, measure: spread_smoothed, at: 28, per: {measure: spread}, above: 0.999999, below: 1.000001}

  - title: Across a gap
    text: |
      Now the sensor is silent from hour 10 to hour 20. The filter can only hold its last position and grow less sure: by
      hour 19 its standard deviation is over 3, and rising.

      Then one reading arrives, and the whole gap is redrawn. The smoother builds a bridge that is held at both ends, so it
      is least sure in the middle. Even there its standard deviation is only 1.8.

      This is how a climate *reanalysis* can be better than any forecast that was made at the time.
    try: The *lag* is how many later readings may revise an estimate. One is enough to bring the middle of the gap under 2.
    set: {observations.gaps: [[10.5, 19.5]]}
    show: {view: variables, plot: spread}
    buttons:
      - {label: Lag 1, set: {filters.0.lag: 1}}
    claims:
      - {says: its standard deviation is over 3, measure: spread, at: 19, above: 3}
      - {says: its standard deviation is only 1.8, measure: spread_smoothed, at: 15, above: 1.75, below: 1.85}
      - {says: least sure in the middle, measure: spread_smoothed, at: 15, per: {at: 19}, above: 1.1}
      - {says: the middle of the gap under 2, measure: spread_smoothed, button: Lag 1, at: 15, below: 2}

  - title: In a chaotic model
    text: |
      An ensemble needs no new formula. Keep each member’s past, and combine those pasts just as the analysis combines the
      present members.

      The **ETKF** here revises the last four observation times. Its thin trail drifts off and is jerked back at each
      analysis. The bold one is redrawn behind it, and keeps closer to the truth.

      Over the whole trail, hindsight cuts the error by half or so, and takes no further run of the model.
    try: Pause, and press *Next phase* until the analysis. The bold curve below drops where the thin one had peaked.
    experiment:
      preset: lorenz63-classic
      duration: 60
      burn_in: 5
      filters: [{method: etkf, members: 20, inflation: 1.02, rotate: true, lag: 4, label: ETKF}]
    show: {view: attractor, options: [whole], plot: rmse, speed: 0.5}
    claims:
      - {says: cuts the error by half or so, measure: rmse_smoothed, per: {measure: rmse}, above: 0.35, below: 0.6}

  - title: How far back?
    text: |
      These three filters are the same, and have the same error at the time. Only their lags differ.

      - **Lag 1** takes off less than a tenth.
      - **Lag 5** takes off about a quarter.
      - **Lag 20** halves the error.

      The price is memory, and waiting: an estimate is final only when its last reading has come. So hindsight is no help
      to a forecast, which starts from the present.
    try: Chaos forgets. Give the last filter five times the lag, and it gains less than a further quarter.
    experiment:
      preset: lorenz96-classic
      duration: 30
      burn_in: 8
      filters:
        - {method: etkf, members: 24, inflation: 1.02, lag: 1, label: Lag 1}
        - {method: etkf, members: 24, inflation: 1.02, lag: 5, label: Lag 5}
        - {method: etkf, members: 24, inflation: 1.02, lag: 20, label: Lag 20}
    show: {view: variables, plot: rmse, speed: 2}
    buttons:
      - {label: Lag 100, set: {filters.2.lag: 100, filters.2.label: Lag 100}}
    claims:
      - {says: the same error at the time, measure: rmse, filter: Lag 20, per: {filter: Lag 1}, above: 0.999999, below: 1.000001}
      - {says: takes off less than a tenth, measure: rmse_smoothed, filter: Lag 1, per: {measure: rmse}, above: 0.9, below: 1}
      - {says: takes off about a quarter, measure: rmse_smoothed, filter: Lag 5, per: {measure: rmse}, above: 0.68, below: 0.8}
      - {says: halves the error, measure: rmse_smoothed, filter: Lag 20, per: {measure: rmse}, above: 0.42, below: 0.58}
      - {says: less than a further quarter, measure: rmse_smoothed, filter: Lag 100, button: Lag 100, per: {button: null, filter: Lag 20}, above: 0.75}
