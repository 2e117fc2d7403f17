# Every figure is invented.
format: 1
prices: {place: USA, year: 2025, basis: ppp}
years: [2025]
inputs:
  population: ../tables/population.csv
  prevalence: ../tables/prevalence.csv
  price_indices: ../tables/prices.csv
costs:
  care:
    group: direct
    per_person: {value: 100, prices: {place: USA, year: 2020, basis: market, spent_in: KEN}}
