whatelse: 1
name: standby-power
description: >-
  The power fails at a laboratory. Its freezers have a generator, a transfer switch and a UPS, and if those let it
  down, an occupant, a desk phone and one technician.
elements:
  grid: {type: utility, label: The grid}
  generator:
    type: generator
    label: The generator
    parameters: {runtime: 48h, repair_time: 5min..30min}
    connect: {watcher: occupant, crew: technician}
  switch:
    type: transfer_switch
    label: The switch
    fed_from: [grid, generator]
    parameters: {repair_time: 5min}
    connect: {watcher: occupant, crew: technician}
  ups: {type: ups, label: The UPS, fed_from: switch, parameters: {runtime: 1h, recharge_time: 8h}}
  freezers: {type: load, label: The freezer bank, fed_from: ups, parameters: {load: 40}}
  phone: {type: phone, label: The desk phone, fed_from: switch}
  occupant: {type: operator, label: The occupant, connect: {phone: phone}}
  technician: {type: technician, label: The technician}
metrics:
  unserved_kwh: {measure: unserved_energy}
  recovery_hours: {measure: time_to_recover}
scenarios:
  outage:
    description: The grid is lost for a day.
    until: 24h
    calendar: [{prompt: grid.fail}]
