# The Global Burden of Disease weights for untreated low vision and blindness. Mild impairment keeps its weight.
format: 1
extends: ../base.yaml
title: The economic cost of visual impairment, with GBD disability weights

disability_weights:
  source: Section 6.1.4, from Lopez et al. (2006)
  moderate: 0.28
  blind: 0.60
