# Every assumption of this run, with its parent files and --set merged in. It runs as it is.
format: 1
currency: 2025 KES
years: [2025]
discount_rate: 0.03
inputs:
  population: {path: tables/population.csv}
  mortality: {path: tables/mortality.csv}
values:
  bed_day: {value: 4000.0, standard_error: 600.0}
  stay: {formula: 4 * bed_day}
counts:
  deaths:
    number: {0-14: 900.0, 15-64: 300.0, 65+: 200.0}
  episodes:
    rate: {0-14: 1.6, 15+: 0.7}
  admissions: {formula: episodes * 0.5%}
costs:
  hospital: {group: direct, formula: admissions * stay}
