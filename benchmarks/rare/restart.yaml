whatelse: 1
name: restart
description: A restart has five stages of uncertain length, and must be over in 25 hours. Their sum is Erlang.
elements:
  plant:
    states: {stage: 0, finished: 0}
    prompts:
      work:
        outcomes:
          goes_on:
            set: {stage: stage + 1, finished: now}
            schedule: [{prompt: plant.work, after: exponential(1h), when: stage <= 5}]
metrics:
  hours: {value: plant.finished / 3600, better: lower}
end_states:
  failure: hours > 25
scenarios:
  restart: {calendar: [{prompt: plant.work}]}
