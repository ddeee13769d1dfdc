title: Thresholds at which a mean shifts
data:
  nile: ../../data/nile.csv
  air: ../../data/airquality.csv
  subjects: ../../data/sim_step_mixed.csv
variables:
  year: { label: Year }
  flow: { label: Flow, unit: 10⁸ m³ }
  ozone: { label: Ozone, unit: ppb }
  temp: { label: Temperature, unit: °F }
  wind: { label: Wind, unit: mph }
  id: { label: Subject }

sections:
  - text: |
      ## Data

      The Nile's yearly flow at Aswan and New York's air quality in 1973 are from R's datasets
      package, and are analysed as in Fasola (2015). The last data set is simulated.

      ## Results

  - id: dam
    method: step-regression
    title: When did the Nile's flow fall?
    response: flow
    steps: { year: auto }
    maxChanges: 3
    individuals: full
    text: |
      The BIC chooses one step, after {{ dam.changePoints["year", 1].estimate }}, when the flow
      changed by {{ dam.coefficients["step1(year)"] }}.

  - id: both
    method: step-regression
    title: Ozone above a temperature and below a wind speed
    data: air
    response: ozone
    steps: { temp: 1, wind: 1 }
    text: |
      Ozone is higher by {{ both.coefficients["step1(temp)"] }} ppb above
      {{ both.changePoints["temp", 1].estimate }} °F, and changes by
      {{ both.coefficients["step1(wind)"] }} when the wind passes
      {{ both.changePoints["wind", 1].estimate }} mph. The plots suggest gradual effects, which
      the steps only summarise.

  - id: line
    method: step-regression
    title: A temperature threshold that depends on the wind
    data: air
    response: ozone
    steps: { temp: 1 }
    along: wind
    text: |
      Each mph of wind raises the threshold by {{ line.threshold["wind"].estimate }} °F. With one
      term fewer, the line fits better than two separate steps (BIC {{ line.fit.bic }} against
      {{ both.fit.bic }}).

  - id: thesis
    method: step-regression
    title: The same line by the thesis's iterations
    data: air
    response: ozone
    steps: { temp: 1 }
    along: wind
    algorithm: iterative
    start: { temp: [80, 0] }
    rescale: 0.03
    text: |
      The iterations reach the printed line, with a slope of {{ thesis.threshold["wind"].estimate }},
      in {{ thesis.fit.iterations }} steps. It is a local optimum: its residual sum of squares is
      {{ thesis.fit.rss }}, and that of the best line {{ line.fit.rss }}.

  - id: own
    method: step-regression
    title: A threshold for each subject (simulated)
    data: subjects
    response: y
    steps: { x: 1 }
    random: id
    text: |
      The thresholds were drawn with mean 10 and variance 4. The fit gives a mean of
      {{ own.changePoints["x", 1] }} and a variance of {{ own.variances["change"].estimate }}:
      twenty subjects settle the mean far better than the variance.
