# After the costing by Glass, McLure and others for Food Standards Australia New Zealand (2023):
# github.com/AngusMcLure/FSANZ-ANU-Foodborne-Illness-Costing. Their median is A$2,107 million.
# Every figure is theirs, unless it is marked as illustrative.
format: 1
title: The cost of foodborne gastroenteritis in Australia, after Glass, McLure and others
condition: foodborne gastroenteritis
currency: 2019 A$
years: [2019]

inputs:
  population: {path: ../../inputs/examples/australia-population.csv, source: The authors}

counts:
  episodes:
    rate: {value: 0.185, low: 0.0962, high: 0.3108, interval: 95%, distribution: pert}
    source: 0.74 episodes a person a year, of which 25% (13% to 42%) are from food
  admissions:
    number:
      0-4: {value: 4658, low: 2439, high: 8175, interval: 90%}
      5-64: {value: 26578, low: 13920, high: 46726, interval: 90%}
      65+: {value: 15306, low: 7979, high: 26894, interval: 90%}
    source: The authors' medians
  deaths:
    number:
      0-4: {value: 0.832, low: 0.382, high: 1.686, interval: 90%}
      5-64: {value: 6.17, low: 3.17, high: 11.12, interval: 90%}
      65+: {value: 30.17, low: 15.71, high: 53.27, interval: 90%}
    source: The authors' medians
  doctor_visits: {formula: episodes * see_a_doctor}
  emergency_visits: {formula: episodes * go_to_emergency}

values:
  see_a_doctor: {value: 19.6%, low: 15.6%, high: 23.4%, interval: 95%}
  go_to_emergency: {value: 4.4%, low: 2.5%, high: 7.4%, interval: 95%}
  tested: 3.1%
  doctor_fee: 38.75
  emergency_fee: 345.31
  test_fee: 61.08
  cost_of_a_stay: {0-64: 1961, 65+: 6155}
  medicines_an_episode: {0-4: 5.60, 5-64: 5.11, 65+: 6.82}

  own_wage: {0-4: 0, 5-64: 354, 65+: 275}   # for a day
  carer_wage: 354
  own_days: {0-4: 0, 5-64: 0.7320, 65+: 0.0984}
  carer_days: {0-4: 0.6140, 5-64: 0.1830, 65+: 0.3934}
  days_in_hospital: {value: 2, source: Illustrative}
  in_work: {0-4: 0, 5-64: 67%, 65+: 15%}
  needs_a_carer: {0-4: 100%, 5+: 33%}
  work_an_episode: {formula: own_days * own_wage + carer_days * carer_wage}
  work_a_stay: {formula: days_in_hospital * 5 / 7 * (80% * needs_a_carer * carer_wage + in_work * own_wage)}

  mild_day: 11      # what people would pay to avoid one
  severe_day: 23
  value_of_a_life: 4.9e6

costs:
  doctors: {group: direct, formula: doctor_visits * doctor_fee}
  emergency: {group: direct, formula: emergency_visits * emergency_fee}
  hospital: {group: direct, formula: admissions * cost_of_a_stay}
  tests: {group: direct, formula: episodes * tested * test_fee}
  medicines: {group: direct, formula: episodes * medicines_an_episode}
  lost_work: {group: indirect, formula: episodes * work_an_episode + admissions * work_a_stay}
  suffering: {group: wellbeing, formula: (episodes - admissions) * 3 * mild_day + admissions * 5.3 * severe_day}
  lives: {group: wellbeing, formula: deaths * value_of_a_life}

report: {layout: study}
