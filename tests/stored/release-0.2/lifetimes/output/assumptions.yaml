# Every assumption of this run, with its parent files and --set merged in. It runs as it is.
format: 1
currency: 2025 KES
years: [2025]
discount_rate: 0.03
health_discount_rate: 0.0
inputs:
  population: {path: tables/population.csv}
  mortality: {path: tables/mortality.csv}
economy: {gdp_per_capita: 250000.0}
values: {yearly_care: 9000.0}
counts:
  deaths:
    number: {0-14: 100.0, 15-64: 800.0, 65+: 500.0}
  new_cases:
    number: {0-14: 200.0, 15-64: 2000.0, 65+: 900.0}
productivity: {deaths: lifetime, output_growth: 0.02, employment_ratio: 0.6, first_working_age: 15.0, retirement_age: 65.0}
costs:
  care_for_life: {group: direct, formula: 'new_cases * lifetime(yearly_care, discount_rate, 2.5)'}
