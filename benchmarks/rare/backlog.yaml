whatelse: 1
name: backlog
description: A queue of faults is cleared, unless it first grows to ten. This is the gambler's ruin.
elements:
  desk:
    states: {waiting: 1}
    prompts:
      next:
        outcomes:
          cleared: {set: {waiting: waiting - 1}, schedule: [{prompt: desk.next, after: 1h, when: waiting > 0}]}
          another:
            probability: 0.15
            set: {waiting: waiting + 1}
            schedule: [{prompt: desk.next, after: 1h, when: waiting < 10}]
metrics:
  backlog: {value: desk.waiting, better: lower}
end_states:
  failure: backlog == 10
scenarios:
  storm: {calendar: [{prompt: desk.next}]}
