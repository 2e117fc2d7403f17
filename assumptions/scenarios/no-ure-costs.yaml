# People with uncorrected refractive error (URE) may never seek care. Here they cost the health system nothing.
format: 1
extends: ../base.yaml
title: The economic cost of visual impairment, with no health care costs for URE

direct_costs:
  ure_cost_share: {value: 0%, source: Section 6.1.2}
