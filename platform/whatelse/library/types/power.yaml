utility:
  extends: equipment
  description: The public power supply.
  role: source
  gives: [power]
  matches: [utility, grid, mains, utility feed, utility supply, utility service, grid supply, grid connection,
            mains supply, incoming supply, service entrance, commercial power, power company]

substation:
  extends: equipment
  description: The utility where nothing feeds it, and otherwise a carrier of power.
  role: intake
  gives: [power]
  takes: [power]
  matches: [substation, sub station, incomer, incoming feeder, incoming line, incoming cable, utility feeder,
            utility line, utility cable, grid feeder, mains feeder, mains cable]

bus:
  extends: equipment
  description: "Carries power: a bus, a board or a line."
  role: carrier
  gives: [power]
  takes: [power]
  matches: [bus, busbar, busway, switchboard, switchgear, board, panel, panelboard, line, cable, feeder, pdu, mcc, msb,
            motor control centre, motor control center, distribution, isolator, disconnect, fuse,
            electric control panel, electrical control panel, power distribution unit, load centre, load center,
            load break switch, battery charger, rectifier]

breaker:
  extends: bus
  description: Carries power. Given a `reset_time`, it can be tripped, and may then fail to open.
  matches: [breaker, mccb, acb, recloser]
  works: not failed and $closed and $needs and $fed
  words:
    closed: {is: not tripped, if: reset_time}
  parameters:
    reset_time: {value: 30min, means: from a trip until it is closed again, assumption: it is reset by hand}
    fails_to_open: {value: 0.005, means: the chance that a trip fails, assumption: it is exercised regularly}
  states: {tripped: false}
  prompts:
    trip:
      if: reset_time
      says: sees a fault
      outcomes:
        opens:
          says: trips
          when: works
          set: {tripped: true}
          schedule: [{prompt: $self.changed}, {prompt: $self.reset, after: reset_time}]
        sticks:
          says: fails to open, and the fault spreads upstream
          when: works
          probability: fails_to_open
          schedule: [{prompt: $upstream.fail}]
    reset:
      if: reset_time
      says: is reset
      outcomes:
        closes:
          says: is closed again
          set: {tripped: false}
          schedule: [{prompt: $self.changed}]

transformer:
  extends: bus
  description: Carries power. Given an `endurance`, it can be overloaded, and fails unless it is relieved in time.
  matches: [transformer, xfmr]
  parameters:
    endurance: {value: 2h, means: how long it bears an overload, assumption: a moderate overload}
  states: {overloaded: false, since: 0}
  prompts:
    overload:
      if: endurance
      says: is overloaded
      outcomes:
        heats:
          says: starts to overheat
          when: works and not overloaded
          set: {overloaded: true, since: now}
          schedule: [{prompt: $self.burn_out, after: endurance, with: {began: now}}]
    relieve:
      if: endurance
      on: [input_lost]
      says: is relieved of its overload
      outcomes:
        cools:
          says: cools down
          when: overloaded
          set: {overloaded: false, since: 0}
    burn_out:
      if: endurance
      takes: [began]
      says: has borne its overload for as long as it can
      outcomes:
        burns:
          says: burns out
          when: overloaded and since == began
          set: {overloaded: false, since: 0}
          schedule: [{prompt: $self.fail}]

solar:
  extends: equipment
  description: Supplies power by day. It is tied to the grid, so `utility_outage` takes it too.
  role: source
  gives: [power]
  matches: [solar, pv, photovoltaic, solar panel, pv panel, solar array, pv array, solar generator]
  works: not failed and sun and $needs and $fed
  parameters:
    daylight: {value: 24h, means: how long it supplies each day, assumption: no hours of daylight were stated}
    sunrise: {value: 0, means: "the clock at the first sunrise, or at any other"}
  states: {sun: true}
  words:
    hour: (now + 0.0006 - sunrise) % 86400  # the clock rounds a delay by up to half a millisecond
  prompts:
    follow_sun:
      on: [begin]
      says: follows the sun
      outcomes:
        day:
          says: has daylight
          when: daylight < 86400 and $hour < daylight
          set: {sun: true}
          schedule: [{prompt: $self.changed}, {prompt: $self.follow_sun, after: daylight - $hour + 0.0006}]
        night:
          says: is in the dark
          when: $hour >= daylight
          set: {sun: false}
          schedule: [{prompt: $self.changed}, {prompt: $self.follow_sun, after: 86400 - $hour + 0.0006}]

transfer_switch:
  extends: equipment
  description: Moves its load to standby supply once that is there, or sticks.
  role: carrier
  gives: [power]
  takes: [power]
  matches: [transfer switch, ats, sts, changeover, changeover switch, change over switch, transfer panel]
  works: not failed and $needs and (($normal) or transferred and $fed)
  parameters:
    sticks: {value: 0.005, means: the chance that a transfer fails, assumption: a switch that is tested regularly}
  states: {transferred: false, stuck: false}
  prompts:
    transfer:
      if: standby
      on: [input_lost, input_back, switch_over]
      says: is offered standby supply
      outcomes:
        transfers:
          says: transfers to standby supply
          when: not failed and not transferred and not ($normal) and $fed and not stuck
          set: {transferred: true}
          schedule: [{prompt: $self.changed}, {prompt: $self.trace, priority: 40}]
        sticks:
          says: sticks
          when: not failed and not transferred and not ($normal) and $fed and not stuck
          probability: sticks
          set: {stuck: true}
          schedule: [{prompt: $self.fault}]
    release_standby:
      outcomes:
        releases: {set: {transferred: false}}
    repair:
      outcomes:
        freed:
          says: is moved over by hand
          when: stuck and not failed
          set: {stuck: false, transferred: true}
          schedule: [{prompt: $self.changed}]

generator:
  extends: equipment
  description: On standby until it is asked to start, which it may fail to do. It runs while its fuel lasts.
  role: standby
  gives: [power]
  takes: [fuel]
  matches: [generator, genset, gen set, generator set, gen, dg, edg, generating set]
  works: running and not failed and not dry and $needs and $fed
  parameters:
    start_time:
      value: 10s
      means: from the call until it takes load
      source: the limit for a Type 10 system of NFPA 110, as quoted at esmagazine.com/articles/97077
    fails_to_start:
      value: 0.01
      means: the chance that a start fails
      source: the default of NREL's REopt.jl, 0.0094, rounded
    runtime: {value: 72h, means: how long its fuel lasts, assumption: no runtime was stated}
  # `fuel_left` is in seconds, and counts only once it has run and stood down.
  states: {running: $prime, wanted: $prime, cranking: false, dry: false, has_run: false, fuel_left: 0, dry_at: 0}
  prompts:
    start:
      unless: prime
      says: is asked to start
      outcomes:
        starts:
          says: starts
          when: not wanted and not failed and $needs and $fed
          set: {wanted: true, cranking: true}
          schedule: [{prompt: $self.run_up, after: start_time}]
        fails_to_start:
          says: fails to start
          when: not wanted and not failed and $needs and $fed
          probability: fails_to_start
          set: {wanted: true, failed: true}
          schedule: [{prompt: $self.fault}]
        cannot_start:
          says: cannot start
          when: not wanted and not (not failed and $needs and $fed)
          set: {wanted: true}
    restart:
      unless: prime
      on: [input_back]
      says: is able to start at last
      outcomes:
        starts:
          says: is started by hand
          when: wanted and not running and not cranking and not failed and $needs and $fed
          set: {cranking: true}
          schedule: [{prompt: $self.run_up, after: start_time}]
    run_up:
      unless: prime
      says: gets up to speed
      outcomes:
        runs:
          says: is running
          when: cranking
          set: {running: true, cranking: false, dry_at: now + (fuel_left if has_run else runtime)}
          schedule:
            - {prompt: $self.changed}
            - {prompt: $tanks.draw}
            - &runs_dry {prompt: $self.run_dry, after: dry_at - now, only_if: running and now + 0.0006 >= dry_at}
    stand_down:
      unless: prime
      says: may no longer be needed
      outcomes:
        stops:
          says: stands down
          when: wanted and not $callers.called
          set:
            wanted: false
            running: false
            cranking: false
            has_run: has_run or running
            fuel_left: max(0, dry_at - now) if running else fuel_left
            dry_at: 0
          schedule: [{prompt: $self.changed}, {prompt: $tanks.stand_down}]
    top_up:
      if: tanks
      unless: prime
      says: has its tank filled
      outcomes:
        refuelled:
          says: is refuelled
          when: running
          set: {dry: false, dry_at: now + runtime}
          schedule: [{prompt: $self.changed}, *runs_dry]
    run_dry:
      says: has run for as long as its fuel lasts
      outcomes:
        stops:
          says: runs out of fuel
          set: {dry: true}
          schedule: [{prompt: $self.changed}]
