# Every assumption of this run, with its parent files and --set merged in. It runs as it is.
format: 1
currency: 2025 KES
years: [2025]
inputs:
  population: {path: tables/population.csv}
counts:
  deaths:
    number: {lung_cancer: 1000.0, stroke: 9000.0}
costs:
  care:
    group: direct
    total: {lung_cancer: 200000000.0, stroke: 900000000.0}
risks:
  smoking:
    current:
      share: {male: 0.3, female: 0.05}
      becomes: {male: 0.25, female: 0.05}
      relative_risk: {lung_cancer: 20.0, stroke: 2.0}
    former:
      share: 0.1
      relative_risk: {lung_cancer: 4.0, stroke: 1.2}
