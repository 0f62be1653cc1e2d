store:
  extends: equipment
  description: Carries its load for its runtime once its feed is lost. It is full again as soon as the feed is back.
  role: store
  works: not failed and $needs and (charged or $fed)
  parameters:
    runtime: {value: 15min, means: how long it carries its load, assumption: no runtime was stated}
  states: {charged: $at_start, draining: false, since: 0}
  prompts:
    draw:
      on: [input_lost]
      says: loses its feed
      outcomes:
        holds:
          says: carries its load from reserve
          when: charged and not draining and not failed and not ($fed)
          set: {draining: true, since: now}
          schedule:
            - {prompt: $self.run_out, after: runtime, with: {began: now}, only_if: draining and since == began}
    refill:
      if: feeds
      on: [input_back]
      says: is fed again
      outcomes:
        refills:
          says: is back on its feed
          when: (draining or not charged) and $fed
          set: {draining: false, charged: true, since: 0}
    run_out:
      takes: [began]
      says: reaches the end of its runtime
      outcomes:
        empty:
          says: runs out
          set: {charged: false, draining: false, since: 0}
          schedule: [{prompt: $self.changed}]
    trace_reserve:
      if: loop
      quiet: true
      outcomes:
        supplies:
          when: not traced and ($works)
          set: {traced: true}
          schedule: [{prompt: $loop.trace, priority: 40}]

ups:
  extends: store
  description: An uninterruptible power supply.
  gives: [power]
  takes: [power]
  matches: [ups, uninterruptible, uninterruptible power supply, uninterruptible power system, ups battery]
  prompts:
    draw: {outcomes: {holds: {says: goes on battery}}}
    run_out: {outcomes: {empty: {says: runs flat}}}

battery:
  extends: ups
  description: A battery.
  matches: [battery, batteries, battery bank, bess, energy storage]

tank:
  extends: store
  description: A tank of water, or of whatever it is fed.
  gives: [water, fuel, cooling]
  matches: [tank, reservoir, cistern, water tower]
  parameters:
    runtime: {value: 24h}
  prompts:
    run_out: {outcomes: {empty: {says: runs dry}}}

fuel_tank:
  extends: tank
  description: A tank of fuel. With no feed of its own, it drains from when its generator starts.
  gives: [fuel]
  matches: [fuel tank, diesel tank, oil tank, day tank, fuel storage, diesel storage, fuel storage tank,
            diesel storage tank]
  parameters:
    runtime: {value: 72h}
