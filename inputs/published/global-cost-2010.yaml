# How near the base study must come to each cell of global-cost-2010.csv. Tolerances are beyond the printed rounding.
# A rule selects cells by tables, rows and columns (* matches anything), and later rules override earlier ones.
title: The Global Economic Cost of Visual Impairment (Access Economics, 2010)
notes:
  - The population is calibrated to Tables 2.1 and 2.12, so every figure that is proportional to prevalence inherits that fit. Its agreement checks the equations, not the population.
  - Deaths and YLL use UN death rates in place of the WHO's 2006 life tables, and two inferred conventions, so their tolerances are wide.
errata:
  1: Section 4.2.1 prints the care exponent as -0.19. Its two data points and Table 4.8 give -0.1066.
  2: Appendix A swaps the Koreas and omits French Guiana. The totals need North Korea in SEAR-D, South Korea in WPR-B1 and French Guiana in AMR-B.
  3: Tables 4.4 and 4.7 repeat EUR-B2's figures for EUR-B1. Their World rows and Table iii's productivity row carry the error.
  4: The totals of Table 5.1 include YLL, though the table is of YLD.
  5: Table 6.2's second case is labelled 0.071 and is 0.531. Table 6.5's "MCPF" is the MCPF less one.
  6: Section 6.1.7 says 1.7 where Table 6.6 uses 1. Section 4.1.2 says 2.63 once for 2.15. The discount range is given as 0-10% and run as 0-5%.
  7: Section 6.1.2 points to Tables 3.6 and 4.13 and means 3.5 and 4.12. Tables 4.11-4.13 head the 2020 column "2015". Chapter 7 prints $26 billion for $36 billion.
  8: Table 2.13 gives WPR-A2 a thousand cases of trachoma from a share of 0.
rules:
  # Results: a subregion, then the World.
  - {tables: ["2.9", "2.10", "2.11", "2.12", "5.1"], percent: 0.3}
  - {tables: ["2.9", "2.10", "2.11", "2.12", "5.1"], rows: [World], percent: 0.2}
  - {tables: ["2.13", "3.3", "3.4", "3.5", "3.6", "4.11", "4.12", "4.13"], percent: 2}
  - {tables: ["2.13", "4.11", "4.12", "4.13"], rows: [World], percent: 0.5}
  - {tables: ["3.4", "3.5", "3.6"], rows: [World], percent: 0.3}
  - {tables: ["4.2", "4.3", "4.4", "4.8", "4.9", "4.10"], percent: 3}
  - {tables: ["4.2", "4.3", "4.4"], rows: [World], percent: 2}
  - {tables: ["4.8", "4.9", "4.10"], rows: [World], percent: 1}
  - {tables: ["4.5", "4.6", "4.7", "5.2"], percent: 25}
  - {tables: ["4.5", "4.6", "4.7", "5.2"], rows: [World], percent: 15}
  - {tables: ["5.3"], percent: 55}
  - {tables: ["5.3"], rows: [World], percent: 5}
  - {tables: ["5.4", "5.5", "5.6"], percent: 1}
  - {tables: ["5.4", "5.5", "5.6"], rows: [World], percent: 0.3}
  - {tables: ["5.1"], columns: ["* total"], percent: 1}
  - {tables: ["5.1"], columns: ["* total"], rows: [World], percent: 0.3}
  - {tables: ["6.*"], percent: 2}
  - {tables: ["2.6"], absolute: 0.012, note: Computed from rounded rates.}

  # The summaries take the tolerances of the tables that they summarise.
  - {tables: [i], rows: [prevalence], percent: 0.2}
  - {tables: [ii, iii], rows: [prevalence], percent: 0.5}
  - {tables: [i, ii, iii], rows: [direct_cost, dalys], percent: 0.3}
  - {tables: [i, ii, iii], rows: [deadweight_loss], percent: 0.5}
  - {tables: [i, ii, iii], rows: [productivity_loss], percent: 2}
  - {tables: [i, ii, iii], rows: [informal_care], percent: 1}

  # Inputs come back exactly.
  - {tables: ["2.2", "2.3", "2.4", "2.5", "2.7", "3.1", "4.1"], status: input}
  - {tables: ["3.2"], rows: [AUS, CAN, GBR, JPN, USA], columns: [people, cost_per_person, gdp_per_capita], status: input}
  - tables: ["4.*"]
    columns: [gdp_per_capita, employment_ratio, employment_gap, care_index, government_share]
    status: input
    percent: 0

  # What was fitted to the printed figure proves nothing by agreeing with it.
  - {tables: ["2.1", "2.12"], status: calibrated, note: The population is scaled to this.}
  - {tables: ["2.13"], columns: [total], status: calibrated, note: The population is scaled to this.}
  - {tables: [i, "6.*"], rows: [prevalence, "base: prevalence"], status: calibrated, note: The population is scaled to this.}
  - tables: ["3.3", "3.4", "3.5", "3.6", "4.11", "4.12", "4.13"]
    rows: [AFR-*, AMR-B, AMR-D, EMR-*, SEAR-*, WPR-B*]
    columns: [cost_per_person]
    status: calibrated
    note: GDP per capita is inferred from this.
  - tables: ["4.8", "4.9", "4.10"]
    rows: [AFR-D, SEAR-B, SEAR-D, WPR-A1]
    columns: [cost_per_person]
    status: calibrated
    note: The hours multiplier is inferred from this.

  # An erratum is held to the same tolerance, around the figure that the report's other tables give.
  # EUR-B1 is Table 4.3 (or 4.6) times its AMD share of 15%, and the totals move by as much as it does.
  - {tables: ["4.4", "4.7"], rows: [EUR-B1, World], columns: ["20??"], status: erratum, note: Erratum 3.}
  - {tables: ["4.4"], rows: [EUR-B1], should_be: {"2010": 0.465, "2015": 0.48, "2020": 0.495}}
  - {tables: ["4.4"], rows: [World], should_be: {"2010": 34.545, "2015": 35.96, "2020": 36.675}}
  - {tables: ["4.7"], rows: [EUR-B1], should_be: {"2010": 6.51, "2015": 6.66, "2020": 6.75}}
  - {tables: ["4.7"], rows: [World], should_be: {"2010": 189.81, "2015": 197.46, "2020": 199.35}}
  - tables: [iii]
    rows: [productivity_loss]
    status: erratum
    note: Erratum 3.
    should_be: {"2010": 34.735, "2015": 36.157, "2020": 36.874}
  - {tables: ["5.1"], columns: ["* total"], status: erratum, note: Erratum 4. Compared less Table 5.3., less_table: "5.3"}
  - {tables: ["2.13"], rows: [WPR-A2], columns: [trachoma], status: erratum, note: Erratum 8., should_be: {trachoma: 0}}

  - {tables: ["2.8"], status: not comparable, note: The report describes 2002 and ours the study's first year.}
