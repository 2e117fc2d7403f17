# Every assumption of this run, with its parent files and --set merged in. It runs as it is.
format: 1
prices: {place: USA, year: 2025, basis: ppp}
years: [2025]
inputs:
  population: {path: tables/population.csv}
  prevalence: {path: tables/prevalence.csv}
  price_indices: {path: tables/prices.csv}
costs:
  care:
    group: direct
    per_person:
      value: 100.0
      prices: {place: USA, year: 2020, basis: market, spent_in: KEN}
