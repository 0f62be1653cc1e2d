# What every asset shares. docs/library.md explains the keys and the $ words.
equipment:
  description: Plain equipment, which passes on what it is fed.
  domain: physical
  matches: [equipment, plain]
  works: not failed and $needs and $fed
  ports:
    watcher: the person or the sensor that notices its faults
    approver: who must approve its repair
    spares: where the part for its repair comes from
    crew: who repairs it
  parameters:
    repairable: {value: true, means: whether anyone on site can repair it}
    repair_time: {value: 2h, means: the work of one repair, assumption: a repair with parts at hand}
    skill: {value: any, means: the skill that its repair needs}
    priority: {value: 0, means: "its place in a team's queue, from 0 to 5; the highest goes first"}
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
            - {prompt: $served.link_lost}
    go_down:
      on: [input_lost, changed]
      says: loses what it needs
      outcomes:
        stops:
          says: goes down
          when: works and not ($works)
          set: {works: false}
          schedule: [{prompt: $downstream.input_lost}, {prompt: $served.link_lost}]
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
    # In a loop the normal feed may be live only because the standby supply is.
    release_standby:
      if: standby
      unless: loop
      on: [input_back]
      says: has its normal feed again
      outcomes:
        releases:
          says: goes back to its normal feed
          when: called and not failed and ($normal)
          set: {called: false}
          schedule: [{prompt: $standby.stand_down}]

    # From a fault to its repair: it is noticed, the repair is approved, the part is found, and the crew comes.
    # A stage with nobody at its port is skipped.
    fault:
      if: [crew, repair_time, approver, spares]
      quiet: true
      outcomes:
        shows:
          when: repairable
          schedule:
            - {prompt: $watcher.notice, with: {asset: $name}}
            - {prompt: $self.report, unless: watcher}
    report:
      if: [crew, repair_time, approver, spares]
      quiet: true
      outcomes:
        reported:
          schedule:
            - {prompt: $approver.ask, with: {asset: $name}}
            - {prompt: $spares.request, with: {asset: $name}, unless: approver}
            - prompt: $crew.call
              with: &job {asset: $name, work: repair_time, skill: skill, priority: priority}
              unless: [approver, spares]
            - {prompt: $self.repair, after: repair_time, unless: [approver, spares, crew]}
    approved:
      if: approver
      quiet: true
      outcomes:
        goes_ahead:
          schedule:
            - {prompt: $spares.request, with: {asset: $name}}
            - {prompt: $crew.call, with: *job, unless: spares}
            - {prompt: $self.repair, after: repair_time, unless: [spares, crew]}
    supplied:
      if: spares
      quiet: true
      outcomes:
        goes_ahead:
          schedule:
            - {prompt: $crew.call, with: *job}
            - {prompt: $self.repair, after: repair_time, unless: crew}
    repair:
      if: [crew, repair_time, approver, spares]
      says: is worked on
      outcomes:
        repaired:
          says: is repaired
          when: failed
          set: {failed: false}
          schedule: [{prompt: $self.changed}, {prompt: $self.input_lost}, {prompt: $self.input_back}]

    # A loop cannot keep itself alive. After any change all its members forget their supply, trace it again from
    # outside the loop (switches move over as it reaches them) and then from reserves, and only then go down or come up.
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
            - {prompt: $self.switch_over, priority: 35}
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
          schedule: [{prompt: $loop.trace, priority: 40}, {prompt: $loop.switch_over, priority: 35}]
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
  matches: [room, switchroom, plantroom, pumphouse, pump house, building, space, enclosure, shelter, hall]

road:
  extends: equipment
  description: Road access. While it is blocked, those who come by it need a detour.
  role: need
  matches: [road, access road, road access, driveway]
  prompts:
    fail: {says: is blocked, outcomes: {fails: {says: is blocked}}}
