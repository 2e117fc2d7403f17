# Every figure is invented.
format: 1
currency: 2025 KES
years: [2025]
inputs:
  population: ../tables/population.csv
  mortality: ../tables/mortality.csv
discount_rate: 3%
counts:
  deaths: {number: {0-14: 900, 15-64: 300, 65+: 200}}
  episodes: {rate: {0-14: 1.6, 15+: 0.7}}
  admissions: {formula: episodes * 0.5%}
values:
  bed_day: {value: 4000, standard_error: 600}
  stay: {formula: 4 * bed_day}
costs:
  hospital: {group: direct, formula: admissions * stay}
