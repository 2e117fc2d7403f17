# Every assumption of this run, with its parent files and --set merged in. It runs as it is.
format: 1
currency: 2025 KES
years: [2025]
discount_rate: 0.03
health_discount_rate: 0.0
inputs:
  population: {path: tables/population.csv}
  prevalence: {path: tables/prevalence.csv}
  mortality: {path: tables/mortality.csv}
disability_weights: 0.1
costs:
  care:
    group: direct
    per_person: {value: 5000.0, low: 4000.0, high: 7000.0}
    payers: {state: 0.4, families: 0.6}
