extends: study.yaml
programme:
  surgery: {cause: cataract, treated: {2025: 5000, 2027: 12000}, success: 80%, cost_per_treatment: 12000}
  drops:
    cause: glaucoma
    coverage: {65+: {2025: 5%, 2027: 40%}}
    effect: {yld: 45%}
    lasts: 2
    cost_per_treatment: 2000
  campaign: {cost_per_head: 0.05}
