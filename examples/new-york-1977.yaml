whatelse: 1
name: new-york-1977
description: >-
  The New York blackout of 13 July 1977, after the account by Poulin and Kane. The first outcome of each prompt is
  what happened, so every deviation is something that might have.
assumptions:
  - The order of events, the 20 minutes between the strikes and the hour until the blackout are from the account.
  - Every other figure is made up to fit those times. Power is in per cent of the city's demand.
  - The blackout counts as the whole city, and nothing is restored within the six hours.
elements:
  first_lines:
    label: The first pair of lines
    states: {out: false}
    prompts:
      struck:
        says: is struck by lightning
        outcomes:
          disconnects:
            says: is disconnected by poorly kept equipment
            set: {out: true}
            schedule: [{prompt: indian_point.flows_shift}]
          stays_in: {says: stays in service}
  indian_point:
    label: Indian Point
    states: {out: false}
    prompts:
      flows_shift:
        says: sees the flows shift
        outcomes:
          shuts_down: {says: shuts itself down, set: {out: true}}
  second_lines:
    label: The second set of lines
    states: {out: false}
    prompts:
      struck:
        says: is in the path of the storm
        outcomes:
          disconnects:
            says: is struck, and taken out
            set: {out: true}
            schedule: [{prompt: second_station.flows_shift}]
          missed: {says: is spared}
  second_station:
    label: A second generating station
    states: {out: false}
    prompts:
      flows_shift:
        says: sees the flows shift
        outcomes:
          shuts_down: {says: shuts itself down, set: {out: true}}
  spare:
    label: Spare capacity
    states: {added: 0}
    prompts:
      call:
        says: is called on
        outcomes:
          starts: {says: starts up, when: not added, schedule: [{prompt: spare.run, after: 10min}]}
      run:
        says: is up to speed
        outcomes:
          supplies: {says: takes up the load, set: {added: 20}}
  in_city:
    label: In-city generation
    states: {added: 0}
    prompts:
      run:
        says: has been raised
        outcomes:
          supplies: {says: takes up the load, set: {added: 20}}
  system:
    label: The system
    derived:
      loss: 10 * (first_lines.out + indian_point.out + second_lines.out + second_station.out)
      shortfall: max(0, loss - spare.added - in_city.added - city.shed)
      overloaded: {is: shortfall > 0, on: spare.call}
    # What the remaining lines can bear before the cascade is past stopping, in per cent times minutes.
    stores:
      margin:
        capacity: 1000
        out: shortfall
        per: 1min
        thresholds: {low: 700}
        then: {low: operator.decide, empty: city.cascade}
  operator:
    label: The system operator
    prompts:
      decide:
        says: sees that the system is failing
        outcomes:
          calls_supervisor:
            says: does not dare to shed load, and calls the supervisor at home
            schedule: [{prompt: supervisor.decide, after: 15min}]
          sheds_load: {says: sheds load at once, schedule: [{prompt: city.shed_load}]}
          raises_generation:
            says: orders more in-city generation
            schedule: [{prompt: in_city.run, after: 10min..50min}]
  supervisor:
    label: The supervisor
    prompts:
      decide:
        says: is asked what to do
        outcomes:
          waits: {says: does not order load to be shed}
          sheds_load: {says: orders load to be shed, schedule: [{prompt: city.shed_load}]}
  city:
    label: The city
    states: {shed: 0, dark: false}
    prompts:
      shed_load:
        says: has load shed
        outcomes:
          dims: {says: loses a fifth of its supply on purpose, when: not dark, set: {shed: 20}}
      cascade:
        says: is reached by the cascade
        outcomes:
          goes_dark: {says: goes dark, set: {dark: true}}
metrics:
  dark_hours: {integral: 1 if city.dark else city.shed / 100, per: 1h, better: lower, label: darkness, unit: h}
scenarios:
  storm:
    description: Lightning strikes twice, 20 minutes apart.
    until: 6h
    calendar: [{prompt: first_lines.struck}, {prompt: second_lines.struck, at: 20min}]
