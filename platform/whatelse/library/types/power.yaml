utility:
  extends: equipment
  description: The public power supply.
  role: source
  gives: [power]
  matches: [utility, grid, mains, utility feed, utility supply, utility service, grid supply, grid connection,
            mains supply, incoming supply, service entrance, commercial power, power company]

substation:
  extends: equipment
  description: The utility where nothing feeds it, and otherwise a carrier of power.
  role: intake
  gives: [power]
  takes: [power]
  matches: [substation, sub station]

bus:
  extends: equipment
  description: "Carries power: a bus, a board, a line, a breaker or a transformer."
  role: carrier
  gives: [power]
  takes: [power]
  matches: [bus, busbar, busway, switchboard, switchgear, board, panel, panelboard, line, cable, feeder, breaker,
            transformer, xfmr, pdu, mcc, msb, motor control centre, motor control center, distribution, isolator,
            disconnect, fuse, incomer, electric control panel, electrical control panel, power distribution unit]

transfer_switch:
  extends: equipment
  description: Moves its load to standby supply once that is there, or sticks.
  role: carrier
  gives: [power]
  takes: [power]
  matches: [transfer switch, ats, sts, changeover, changeover switch, change over switch, transfer panel]
  works: not failed and $needs and (($normal) or transferred and $fed)
  parameters:
    sticks: {value: 0.005, means: the chance that a transfer fails, assumption: a switch that is tested regularly}
  states: {transferred: false, stuck: false}
  prompts:
    transfer:
      if: standby
      on: [input_lost, input_back]
      says: is offered standby supply
      outcomes:
        transfers:
          says: transfers to standby supply
          when: not failed and not transferred and not ($normal) and $fed and not stuck
          set: {transferred: true}
          schedule: [{prompt: $self.changed}]
        sticks:
          says: sticks
          when: not failed and not transferred and not ($normal) and $fed and not stuck
          probability: sticks
          set: {stuck: true}
          schedule: [{prompt: $self.fault}]
    repair:
      outcomes:
        freed:
          says: is moved over by hand
          when: stuck and not failed
          set: {stuck: false, transferred: true}
          schedule: [{prompt: $self.changed}]

generator:
  extends: equipment
  description: On standby until it is asked to start, which it may fail to do. It runs while its fuel lasts.
  role: standby
  gives: [power]
  takes: [fuel]
  matches: [generator, genset, gen set, generator set, gen, dg, edg, generating set]
  works: running and not failed and not dry and $needs and $fed
  parameters:
    start_time: {value: 10s, means: from the call until it takes load, assumption: a warm standby set}
    fails_to_start: {value: 0.01, means: the chance that a start fails, assumption: a well-kept set}
    runtime: {value: 72h, means: how long its fuel lasts, assumption: no runtime was stated}
  states: {running: $prime, wanted: $prime, cranking: false, dry: false}
  prompts:
    start:
      unless: prime
      says: is asked to start
      outcomes:
        starts:
          says: starts
          when: not wanted and not failed and $needs and $fed
          set: {wanted: true, cranking: true}
          schedule: [{prompt: $self.run_up, after: start_time}]
        fails_to_start:
          says: fails to start
          when: not wanted and not failed and $needs and $fed
          probability: fails_to_start
          set: {wanted: true, failed: true}
          schedule: [{prompt: $self.fault}]
        cannot_start:
          says: cannot start
          when: not wanted and not (not failed and $needs and $fed)
          set: {wanted: true}
    restart:
      unless: prime
      on: [input_back]
      says: is able to start at last
      outcomes:
        starts:
          says: is started by hand
          when: wanted and not running and not cranking and not failed and $needs and $fed
          set: {cranking: true}
          schedule: [{prompt: $self.run_up, after: start_time}]
    run_up:
      unless: prime
      says: gets up to speed
      outcomes:
        runs:
          says: is running
          set: {running: true, cranking: false}
          schedule:
            - {prompt: $self.changed}
            - {prompt: $upstream.draw}
            - {prompt: $self.run_dry, after: runtime}
    run_dry:
      says: has run for as long as its fuel lasts
      outcomes:
        stops:
          says: runs out of fuel
          set: {dry: true}
          schedule: [{prompt: $self.changed}]
