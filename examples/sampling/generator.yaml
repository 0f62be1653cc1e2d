whatelse: 1
name: generator-week
description: One standby generator, through an outage of a week.
parameters: {mean_time_to_failure: 1100h}
elements:
  generator:
    states: {running: false}
    prompts:
      call:
        outcomes:
          available: {says: is available, schedule: [{prompt: generator.start}]}
          unavailable: {says: is out of service, probability: 0.005}
      start:
        outcomes:
          runs:
            says: starts
            set: {running: true}
            schedule:
              - prompt: generator.break_down
                after: exponential(mean_time_to_failure)
          fails: {says: fails to start, probability: 0.0094}
      break_down:
        outcomes:
          stops: {says: breaks down, set: {running: false}}
metrics:
  survived: {value: generator.running}
  hours_dark: {integral: not generator.running, per: 1h, better: lower}
end_states:
  survives: survived == 1
scenarios:
  outage:
    until: 168h
    calendar: [{prompt: generator.call}]
