whatelse: 1
name: cascade
description: Lightning may take a line out of the IEEE 39-bus system, and overloaded lines then trip one by one.
federates:
  grid:
    kind: pandapower
    settings: {network: case39, trip_above: 100, trip_after: 2s}
    outputs: [served_mw, trips, last_trip, converged, bus_3_vm_pu]
elements:
  storm:
    prompts:
      strike:
        outcomes:
          misses: {}
          hits_line_16:
            schedule: [{prompt: grid.change, with: {thing: "'line_16'", key: "'works'", value: false}}]
          hits_line_26:
            schedule: [{prompt: grid.change, with: {thing: "'line_26'", key: "'works'", value: false}}]
metrics:
  served_mw: {value: grid.served_mw}
  trips: {value: grid.trips, better: lower}
scenarios:
  lightning: {until: 5min, calendar: [{prompt: storm.strike, at: 1min}]}
