# What would be saved if spectacles and surgery reached more people by 2020?
# The shares are illustrative, not estimates, and the cost of the treatment is not counted.
format: 1
extends: ../base.yaml
title: The economic cost of visual impairment, with some avoidable loss averted (illustrative)

prevalence:
  averted:
    source: Illustrative
    # A share moves in a straight line between the years given, and stays at the last one.
    ure: {2010: 0%, 2020: 50%}
    cataract: {2010: 0%, 2020: 25%}
