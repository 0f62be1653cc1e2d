whatelse: 1
name: two-levels
description: >
  A generator and a lift, each with a coarse model (one chance for the whole outage) and a fine one (many small
  chances, which also tell when it fails). Only the generator matters to the freezers. The figures are invented.
elements:
  generator:
    states: {level: fine, running: true}
    prompts:
      start:
        outcomes:
          runs:
            schedule:
              - {prompt: generator.check, after: 1h, when: level == 'fine'}
              - {prompt: generator.whole_outage, after: 12h, when: level == 'coarse'}
      check:
        outcomes:
          holds: {schedule: [{prompt: generator.check, after: 1h}]}
          trips: {probability: 0.004, set: {running: false}}
      whole_outage:
        outcomes:
          holds: {}
          trips: {probability: 0.0917, set: {running: false}}
  lift:
    states: {level: fine, working: true}
    prompts:
      start:
        outcomes:
          runs:
            schedule:
              - {prompt: lift.trip, after: 2min, when: level == 'fine'}
              - {prompt: lift.whole_outage, after: 12h, when: level == 'coarse'}
      trip:
        outcomes:
          arrives: {schedule: [{prompt: lift.trip, after: 2min}]}
          jams: {probability: 0.0001, set: {working: false}}
      whole_outage:
        outcomes:
          holds: {}
          jams: {probability: 0.0695, set: {working: false}}
metrics:
  hours_lost:
    better: lower
    per: 1h
    integral: {freezers: not generator.running, lift: 0.05 * (not lift.working)}
end_states:
  thawed: hours_lost.freezers > 16
scenarios:
  outage:
    until: 24h
    calendar: [{prompt: generator.start}, {prompt: lift.start}]
levels:
  start: 1000
  components:
    generator: {fails: [generator.check.trips, generator.whole_outage.trips], time_factor: 24}
    lift: {fails: [lift.trip.jams, lift.whole_outage.jams], time_factor: 720}
