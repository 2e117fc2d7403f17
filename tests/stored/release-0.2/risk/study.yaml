# Every figure is invented.
format: 1
currency: 2025 KES
years: [2025]
inputs:
  population: ../tables/population.csv
counts:
  deaths: {number: {lung_cancer: 1000, stroke: 9000}}
costs:
  care: {group: direct, total: {lung_cancer: 2e8, stroke: 9e8}}
risks:
  smoking:
    current:
      share: {male: 30%, female: 5%}
      becomes: {male: 25%, female: 5%}
      relative_risk: {lung_cancer: 20, stroke: 2}
    former: {share: 10%, relative_risk: {lung_cancer: 4, stroke: 1.2}}
