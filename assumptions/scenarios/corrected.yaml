# The 2010 study with both mortality conventions put right. Start here for new work.
format: 1
extends: ../base.yaml
title: The economic cost of visual impairment, with sound mortality conventions

mortality:
  death_probability: annual               # one year's risk of death, not five years'
  years_lost: remaining_life_expectancy   # what a person of that age could expect, not a newborn
