# How near the UK study must come to each cell of uk-incidence-2017.csv. Tolerances are beyond the printed rounding.
# A rule selects cells by tables, rows and columns (* matches anything), and later rules override earlier ones.
title: Incidence and risk of sight loss and blindness in the UK (Deloitte Access Economics, 2017)
notes:
  - The report leaves several steps open. Ours are the reading that came nearest to its tables, so agreement is a reproduction and not an independent validation.
  - The report used population and deaths by single year of age, and prints only five-year bands.
errata:
  1: Table 2.1's rates of female refractive error average 18.05 per 1,000, against its overall 14.0. They appear to have been divided by the male population (inferred).
  2: Table 3.1 heads its cases "'000s". They are people.
  3: Section 3.2 calls the lifetime risks the chance of sight loss, but they keep people at risk after they are affected (inferred). They are our cumulative risk; the chance is our first onset.
rules:
  # Inputs come back exactly. Their totals may differ by the rounding of their parts.
  - {tables: ["2.1", "2.2"], status: input}
  - {tables: ["2.1"], rows: [person *], status: agrees, absolute: 0.3, note: A sum of six rounded rates.}
  - {tables: ["2.2"], rows: [person *], columns: [population_thousands], status: agrees, absolute: 0.1, note: A sum of rounded figures.}
  - {tables: ["2.2"], rows: ["* overall"], columns: [population_thousands], status: agrees, absolute: 0.95, note: A sum of rounded figures.}
  - {tables: ["2.2"], rows: [person *, "* overall"], columns: [deaths_per_1000], status: agrees, absolute: 0.05, note: A mean of rounded rates.}
  - tables: ["2.1"]
    rows: [female *-*, female 90+]
    columns: [RE]
    status: erratum
    note: Erratum 1. The printed rate times Table 2.2's male over female population.
    should_be: {
      female 0-4: 0.84, female 5-9: 1.36, female 10-14: 1.99, female 15-19: 2.32, female 20-24: 2.52,
      female 25-29: 2.65, female 30-34: 2.48, female 35-39: 2.18, female 40-44: 5.99, female 45-49: 8.35,
      female 50-54: 8.43, female 55-59: 11.39, female 60-64: 19.11, female 65-69: 24.04, female 70-74: 36.46,
      female 75-79: 56.20, female 80-84: 71.74, female 85-89: 84.81, female 90+: 107.35}
  - tables: ["2.1"]
    rows: ["* overall", person 80-84, person 85-89, person 90+]
    status: not comparable
    note: The report appears to weight these by the population of its 2014 source, which it does not print.

  # New cases of permanent causes, and of all causes. Under 50, 30 cases are held as a rate in the largest band.
  - {tables: ["3.1", A.1, A.4], percent: 5}
  - {tables: ["3.1", A.1, A.4], rows: ["* 85-89", "* 90+"], percent: 12}
  - {tables: ["3.1"], rows: ["* ?-?", "* [1-4]?-??"], columns: [cases], percent: 0, absolute: 30}
  - {tables: ["3.1"], rows: ["*male ?-?", "*male [1-4]?-??"], columns: [per_100000], percent: 0, absolute: 1.28}
  - {tables: ["3.1"], rows: ["person ?-?", "person [1-4]?-??"], columns: [per_100000], percent: 0, absolute: 0.65}

  # Totals by cause, and lifetime risks. Table 3.5 holds one point as a share of the largest risk in the column.
  - {tables: [A.1, A.4, "3.4", "3.5"], columns: [AMD, cataract, DR, glaucoma, RE, other causes], percent: 6}
  - {tables: ["3.4"], columns: [permanent causes, all causes], absolute: 1}
  - {tables: ["3.5"], columns: [permanent causes], percent: 4}
  - {tables: ["3.5"], columns: [all causes], percent: 2}

  - tables: [A.1, A.4]
    rows: ["* *-*", "* 90+"]
    columns: [AMD, cataract, DR, glaucoma, RE, other causes]
    status: not comparable
    percent: 0
    note: The report does not say how it shares each age's cases among causes, and our reading does not reproduce these cells.
  - tables: [A.1, A.4]
    rows: ["* ?-?", "* [1-4]?-??"]
    columns: [all causes]
    status: not comparable
    percent: 0
    note: Under 50 the cases are few and come from the far tail of the curve. Ours differ by up to 49 in a band.
  - tables: [A.1, A.4]
    rows: [female overall]
    columns: [RE]
    status: not comparable
    percent: 0
    note: This rests on the misprinted rates (erratum 1), which we can only infer. Ours is 7% higher, outside the other causes' 6%.
  - {tables: ["3.2"], status: not comparable, note: The report does not print the populations of the four nations.}
  - {tables: ["3.3", A.2, A.3, A.5, A.6], status: not comparable, note: The report does not print its severity shares.}
  - {tables: ["3.4", "3.5"], rows: ["* VA<6/18", "* VA<6/60"], status: not comparable, percent: 0, absolute: 0, note: The report does not print its severity shares.}
