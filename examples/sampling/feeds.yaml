whatelse: 1
name: three-feeds
description: A hall goes dark only if its second feed, its generator and a hired set all fail. The figures are invented.
elements:
  feed:
    prompts:
      switch_over:
        outcomes:
          carries: {says: takes the load}
          fails: {says: does not take the load, probability: 0.002, schedule: [{prompt: generator.start, after: 10s}]}
  generator:
    prompts:
      start:
        outcomes:
          runs: {says: starts, schedule: [{prompt: generator.keep_running, after: 4h}]}
          fails: {says: fails to start, probability: 0.01, schedule: [{prompt: hired_set.connect, after: 5min}]}
      keep_running:
        outcomes:
          holds: {says: keeps running}
          trips: {says: trips, probability: 0.004, schedule: [{prompt: hired_set.connect, after: 5min}]}
  hired_set:
    label: the hired set
    prompts:
      connect:
        outcomes:
          runs: {says: runs}
          fails: {says: will not run, probability: 0.02, schedule: [{prompt: hall.lose_power, after: 10min}]}
  hall:
    states: {powered: true}
    prompts:
      lose_power:
        outcomes:
          goes_dark: {says: goes dark, set: {powered: false}}
metrics:
  unserved_kwh: {integral: 0 if hall.powered else 400, per: 1h, better: lower}
end_states:
  dark: unserved_kwh > 0
scenarios:
  outage:
    until: 12h
    calendar: [{prompt: feed.switch_over}]
# The plan overlooks that a running generator may trip. A sample finds that all the same, and asks about it.
plan:
  site:
    parts: [feed, standby]
    transitions:
      - {from: normal, to: dark, goals: {feed: lost, standby: lost}, importance: 10}
  feed:
    transitions:
      - {from: ready, to: lost, on: feed.switch_over.fails, duration: 10s, landmark: on_standby}
  standby:
    parts: [generator, hired_set]
    transitions:
      - {from: ready, to: lost, goals: {generator: failed, hired_set: failed}, after: on_standby}
  generator:
    transitions:
      - {from: ready, to: failed, on: generator.start.fails, duration: 5min}
  hired_set:
    transitions:
      - {from: ready, to: failed, on: hired_set.connect.fails, while: {generator: failed}, earliest: 5min}
