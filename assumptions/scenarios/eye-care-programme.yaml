# What would cataract surgery and spectacles for more people cost, and what would they return?
#
#     burden invest assumptions/base.yaml assumptions/scenarios/eye-care-programme.yaml
#
# Add --lifetime to count what those treated gain after the last year.
# Every share and unit cost here is ILLUSTRATIVE, not an estimate: put in your own before you quote a result.
# The savings are the 2010 report's costs, which are scaled from five rich countries and are too high for most others.
format: 1
extends: ../base.yaml
title: Cataract surgery and spectacles for more people (illustrative)

# What the programme achieves. A share moves in a straight line between the years given, and stays at the last one.
prevalence:
  averted:
    source: Illustrative
    cataract: {2011: 2%, 2020: 25%}
    ure: {2011: 5%, 2020: 50%}

# What it costs, in the study's currency. burden works out how many treatments those shares need each year.
# If you know whom you will treat, leave out the shares. Give an item "treated: {2011: 50000, 2020: 120000}" or
# "coverage: {50+: 40%}", and "effect: {yld: 45%}" if it lessens the burden without curing it.
programme:
  surgery:
    cause: cataract
    cost_per_treatment:   # by place or year, as any other number. --draws uses the ranges
      source: Illustrative
      all: {value: 250, low: 150, high: 450}
      AMR-A: {value: 3000, low: 2000, high: 4500}
      EUR-A: {value: 2000, low: 1200, high: 3000}
      WPR-A1: {value: 2000, low: 1200, high: 3000}
      WPR-A2: {value: 2000, low: 1200, high: 3000}
    success: {value: 80%, low: 70%, high: 90%, source: Illustrative}   # the others are paid for, and avert nothing
    # Without "lasts", a treatment is for life.
  spectacles:
    cause: ure
    cost_per_treatment: {value: 40, low: 15, high: 90, source: Illustrative}   # the eye test and one pair
    lasts: {value: 3, low: 2, high: 5, source: Illustrative}                   # years until the next pair
  training:
    # A "cost" is for all places together, and falls only in the years named. A bare number falls in every year.
    cost: {source: Illustrative, 2010: 2e9, 2011: 1e9}
