# What every asset shares. docs/library.md explains the keys and the $ words.
equipment:
  description: Plain equipment, which passes on what it is fed.
  matches: [equipment, plain]
  works: not failed and $needs and $fed
  ports:
    watcher: the person who notices its faults
    crew: who repairs it
  parameters:
    repairable: {value: true, means: whether anyone on site can repair it}
    repair_time: {value: 2h, means: the work of one repair, assumption: a repair with parts at hand}
  states: {failed: false, works: $at_start, called: false, traced: $at_start, checking: false}
  prompts:
    fail:
      says: fails
      outcomes:
        fails:
          says: fails
          when: not failed
          set: {failed: true, works: false}
          schedule:
            - {prompt: $downstream.input_lost}
            - {prompt: $self.changed, if: loop}
            - {prompt: $self.fault}
    go_down:
      on: [input_lost, changed]
      says: loses what it needs
      outcomes:
        stops:
          says: goes down
          when: works and not ($works)
          set: {works: false}
          schedule: [{prompt: $downstream.input_lost}]
    come_up:
      on: [input_back, changed]
      says: has what it needs again
      outcomes:
        resumes:
          says: comes up
          when: not works and ($works)
          set: {works: true}
          schedule: [{prompt: $downstream.input_back}]
    call_standby:
      if: standby
      on: [input_lost]
      says: loses its normal feed
      outcomes:
        calls:
          says: calls for standby supply
          when: not failed and not called and not ($normal)
          set: {called: true}
          schedule: [{prompt: $standby.start}, {prompt: $standby.draw}]

    # From a fault to its repair: someone notices, the crew is called, the crew comes.
    fault:
      if: [crew, repair_time]
      quiet: true
      outcomes:
        shows:
          when: repairable
          schedule:
            - {prompt: $watcher.notice, with: {asset: $name}}
            - {prompt: $self.report, unless: watcher}
    report:
      if: [crew, repair_time]
      quiet: true
      outcomes:
        reported:
          schedule:
            - {prompt: $crew.call, with: {asset: $name, work: repair_time}}
            - {prompt: $self.repair, after: repair_time, unless: crew}
    repair:
      if: [crew, repair_time]
      says: is worked on
      outcomes:
        repaired:
          says: is repaired
          when: failed
          set: {failed: false}
          schedule: [{prompt: $self.changed}, {prompt: $self.input_lost}, {prompt: $self.input_back}]

    # A loop cannot keep itself alive. After any change all its members forget their supply, trace it again from
    # outside the loop and then from reserves, and only then go down or come up.
    recheck:
      if: loop
      quiet: true
      outcomes:
        begins:
          when: not checking
          set: {checking: true, traced: false}
          schedule:
            - {prompt: $loop.recheck, priority: 50}
            - {prompt: $self.trace, priority: 40}
            - {prompt: $self.reactions, priority: 30}
            - {prompt: $self.trace_reserve, priority: 20}
            - {prompt: $self.settle, priority: 10}
    trace:
      if: loop
      quiet: true
      outcomes:
        supplied:
          when: not traced and $fed and ($works)
          set: {traced: true}
          schedule: [{prompt: $loop.trace, priority: 40}]
    settle:
      if: loop
      quiet: true
      outcomes:
        settles:
          set: {checking: false}
          schedule: [{prompt: $self.go_down}, {prompt: $self.come_up}]

load:
  extends: equipment
  description: Something that uses what it is fed.
  role: consumer
  matches: [load, consumer, customer, demand, sink, system output, lighting, light, freezer, fridge, refrigerator,
            server, rack, lift, elevator, motor, heater, fan, ventilator, air handler, air handling unit, ahu]

room:
  extends: equipment
  description: A place that other assets need.
  role: need
  matches: [room, switchroom, plantroom, pumphouse, pump house, building, space, enclosure, shelter]

controller:
  extends: equipment
  description: A controller that other assets need.
  role: need
  matches: [controller, control panel, control system, plc, scada]
