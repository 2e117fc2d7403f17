# Every figure is invented.
format: 1
currency: 2025 KES
years: [2025]
inputs:
  population: ../tables/population.csv
  mortality: ../tables/mortality.csv
discount_rate: 3%
health_discount_rate: 0%
counts:
  deaths: {number: {0-14: 100, 15-64: 800, 65+: 500}}
  new_cases: {number: {0-14: 200, 15-64: 2000, 65+: 900}}
economy: {gdp_per_capita: 250000}
productivity:
  deaths: lifetime
  output_growth: 2%
  employment_ratio: 60%
  first_working_age: 15
  retirement_age: 65
values: {yearly_care: 9000}
costs:
  care_for_life: {group: direct, formula: "new_cases * lifetime(yearly_care, discount_rate, 2.5)"}
