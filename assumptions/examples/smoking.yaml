# The cost of a risk factor. Every figure but the population is illustrative: do not quote it.
format: 1
title: An illustrative cost of lung cancer and stroke
condition: lung cancer and stroke
currency: GBP
years: [2015]

inputs:
  population: {path: ../../inputs/examples/uk-population.csv, source: UN World Population Prospects 2024}

# Counts and costs are those of the whole population, smokers or not.
counts:
  deaths:
    number: {lung_cancer: 35000, stroke: 34000, source: Illustrative}
costs:
  health_care:
    group: direct
    total: {lung_cancer: 6e8, stroke: 3e9, source: Illustrative}

risks:
  smoking:
    current:
      share: {value: 13%, low: 11%, high: 15%, source: Illustrative}
      relative_risk: {lung_cancer: {value: 20, low: 15, high: 26}, stroke: 2, source: Illustrative}
    former:
      share: {value: 25%, source: Illustrative}
      relative_risk: {lung_cancer: 4, stroke: 1.2, source: Illustrative}

report: {layout: study}
