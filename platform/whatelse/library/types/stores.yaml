# `used` is how much of the runtime was gone at the time `since`.
store:
  extends: equipment
  description: Carries its load for its runtime once its feed is lost, and fills again once the feed is back.
  role: store
  works: not failed and $needs and (charged or $fed)
  ports:
    supplier: who brings more when it runs low
  words:
    lasts: runtime
    left_used:
      is: max(0, used - (now - since) * $lasts / recharge_time) if since else used
      if: feeds
      else: used
  parameters:
    runtime: {value: 15min, means: how long it carries its load, assumption: no runtime was stated}
    recharge_time: {value: 0, means: how long it takes to fill from empty, assumption: it is full again at once}
    order_at: {value: 0.5, means: the share that is left when more is ordered, assumption: someone checks the level}
  states: {charged: $at_start, draining: false, since: 0, used: 0, ordered: false}
  prompts:
    draw:
      on: [input_lost]
      says: loses its feed
      outcomes:
        holds:
          says: carries its load from reserve
          when: charged and not draining and not failed and not ($fed) and $users.running and $callers.called
          set: {draining: true, since: now, used: $left_used}
          schedule:
            - prompt: $self.run_out
              after: max(0, $lasts - used)
              with: {began: now}
              only_if: draining and since == began
            - {prompt: $self.order, after: "max(0, $lasts * (1 - order_at) - used)", with: {began: now}, if: supplier}
    refill:
      if: feeds
      on: [input_back]
      says: is fed again
      outcomes:
        refills:
          says: is back on its feed
          when: (draining or not charged) and $fed
          set:
            draining: false
            charged: true
            used: (used + now - since if draining else used) if recharge_time else 0
            since: now if recharge_time else 0
    stand_down:
      if: [callers, users]
      says: may no longer be drawn on
      outcomes:
        rests:
          says: keeps what it has left
          when: draining and not ($users.running and $callers.called)
          set: {draining: false, used: used + now - since, since: 0}
    run_out:
      takes: [began]
      says: reaches the end of its runtime
      outcomes:
        empty:
          says: runs out
          set: {charged: false, draining: false, used: used + now - since, since: 0}
          schedule: [{prompt: $self.changed}]
    order:
      if: supplier
      takes: [began]
      says: runs low
      outcomes:
        orders:
          says: runs low, and more is ordered
          when: draining and since == began and not ordered
          set: {ordered: true}
          schedule: [{prompt: $supplier.deliver, with: {asset: $name}}]
    top_up:
      if: supplier
      says: gets a delivery
      outcomes:
        filled:
          says: is filled up
          set: {charged: true, draining: false, ordered: false, used: 0, since: 0}
          schedule: [{prompt: $self.changed}, {prompt: $self.draw}, {prompt: $users.top_up}]
    trace_reserve:
      if: loop
      quiet: true
      outcomes:
        supplies:
          when: not traced and ($works)
          set: {traced: true}
          schedule: [{prompt: $loop.trace, priority: 40}, {prompt: $loop.switch_over, priority: 35}]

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
  description: A battery. With no feed of its own, it is on standby for what it feeds.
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
  description: A tank of fuel. With no feed of its own, it drains while its generator runs.
  gives: [fuel]
  matches: [fuel tank, diesel tank, oil tank, day tank, fuel storage, diesel storage, fuel storage tank,
            diesel storage tank]
  parameters:
    runtime: {value: 72h}

cooled_room:
  extends: store
  description: A room that heats up without cooling. What needs it stops at its limit, and resumes with the cooling.
  role: need
  takes: [cooling]
  holds: [cooling]
  matches: [cooled room]
  words:
    lasts: {is: runtime, if: runtime, else: hours((limit - temperature) / heats_by)}
  parameters:
    temperature: {value: 22, means: its usual temperature in °C, assumption: a server room}
    limit: {value: 35, means: the temperature at which what is in it stops, assumption: ordinary servers}
    heats_by: {value: 26, means: degrees an hour without cooling, assumption: a small room of servers}
    recharge_time: {value: 1h, means: to cool from its limit to its usual temperature, assumption: some spare cooling}
  prompts:
    draw: {says: loses its cooling, outcomes: {holds: {says: starts to heat up}}}
    refill: {says: is cooled again, outcomes: {refills: {says: starts to cool down}}}
    run_out: {says: reaches its limit, outcomes: {empty: {says: overheats}}}
