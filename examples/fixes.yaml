# Candidate changes to inventory.csv, for `whatelse fix`. The costs are invented.
longer_battery:
  cost: 8000
  set: {UPS-1.runtime: 3h}
monthly_tests:
  label: monthly generator tests
  cost: 1500
  set: {GEN-1.fails_to_start: 0.004}
new_switch:
  label: a new transfer switch
  cost: 6000
  set: {ATS-1.sticks: 0.001}
technician:
  label: a technician on call
  cost: 20000
  revise:
    - {kind: attach, type: technician, name: technician, connect: {crew: "GEN-1, ATS-1"}}
