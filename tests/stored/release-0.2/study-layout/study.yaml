# Every figure is invented.
format: 1
currency: 2025 KES
years: [2025]
inputs:
  population: ../tables/population.csv
  prevalence: ../tables/prevalence.csv
disability_weights: 0.1
costs:
  care: {group: direct, per_person: {value: 5000, low: 4000, high: 7000}, payers: {state: 40%, families: 60%}}
report: {layout: study}
