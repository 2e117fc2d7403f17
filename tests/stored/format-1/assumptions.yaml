# Every assumption of this run, with its parent files and --set merged in. It runs as it is.
format: 1
years: [2020]
discount_rate: 0.0
inputs:
  population: {path: tables/population.csv}
  mortality: {path: tables/mortality.csv}
  who_prevalence: {path: tables/rates.csv}
prevalence: {moderate_share_of_low_vision: 0.75, mild_to_moderate_ratio: 2.0}
economy: {gdp_per_capita: 10000.0}
direct_costs: {cost_to_gdp_ratio: 0.1}
deadweight_loss: {government_share: 0.5, marginal_excess_burden: 0.2}
productivity:
  severities: [moderate, blind]
  employment_ratio: 0.6
  employment_gap: 0.25
  first_working_age: 15.0
  retirement_age: 65.0
informal_care:
  severities: [moderate, blind]
  hourly_wage: 20.0
  wage_gdp_per_capita: 40000.0
  care_index: 4.0
  curve: {low_index: 1.0, hours_at_low_index: 200.0, high_index: 16.0, hours_at_high_index: 50.0}
mortality: {relative_risk: 3.0, etiological_fraction: 0.25}
disability_weights: {mild: 0.1, moderate: 0.2, blind: 0.5}
