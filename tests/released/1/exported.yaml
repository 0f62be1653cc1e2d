whatelse: 1
name: site
based_on: "site@2/92d936d3febb"
parameters: {duration: 24h, failures: 1}
elements:
  grid:
    label: GRID
    states: {failed: false, works: true}
    prompts:
      fail:
        outcomes:
          fails:
            when: not failed
            set: {failed: true, works: false}
            schedule:
              - {prompt: ats_1.go_down}
              - {prompt: ats_1.call_standby}
              - {prompt: ats_1.transfer}
              - {prompt: ats_2.go_down}
              - {prompt: ats_2.call_standby}
              - {prompt: ats_2.transfer}
            says: fails
        says: fails
      go_down:
        outcomes:
          stops:
            when: works and not (not failed)
            set: {works: false}
            schedule:
              - {prompt: ats_1.go_down}
              - {prompt: ats_1.call_standby}
              - {prompt: ats_1.transfer}
              - {prompt: ats_2.go_down}
              - {prompt: ats_2.call_standby}
              - {prompt: ats_2.transfer}
            says: goes down
        says: loses what it needs
      come_up:
        outcomes:
          resumes:
            when: not works and (not failed)
            set: {works: true}
            schedule:
              - {prompt: ats_1.come_up}
              - {prompt: ats_1.release_standby}
              - {prompt: ats_1.transfer}
              - {prompt: ats_2.come_up}
              - {prompt: ats_2.release_standby}
              - {prompt: ats_2.transfer}
            says: comes up
        says: has what it needs again
    properties: {type: Utility, component: utility}
  gen_1:
    label: GEN-1
    parameters:
      repairable: true
      repair_time: 2h
      skill: any
      priority: 0
      start_time: 10s
      fails_to_start: 0.01
      runtime: 48h
    states:
      failed: false
      works: false
      called: false
      running: false
      wanted: false
      cranking: false
      dry: false
      has_run: false
      fuel_left: 0
      dry_at: 0
    prompts:
      fail:
        outcomes:
          fails:
            when: not failed
            set: {failed: true, works: false}
            schedule:
              - {prompt: ats_1.go_down}
              - {prompt: ats_1.call_standby}
              - {prompt: ats_1.transfer}
              - {prompt: gen_1.fault}
            says: fails
        says: fails
      go_down:
        outcomes:
          stops:
            when: works and not (running and not failed and not dry)
            set: {works: false}
            schedule:
              - {prompt: ats_1.go_down}
              - {prompt: ats_1.call_standby}
              - {prompt: ats_1.transfer}
            says: goes down
        says: loses what it needs
      come_up:
        outcomes:
          resumes:
            when: not works and (running and not failed and not dry)
            set: {works: true}
            schedule:
              - {prompt: ats_1.come_up}
              - {prompt: ats_1.release_standby}
              - {prompt: ats_1.transfer}
            says: comes up
        says: has what it needs again
      fault:
        outcomes:
          shows:
            when: repairable
            schedule:
              - {prompt: gen_1.report}
        quiet: true
      report:
        outcomes:
          reported:
            schedule:
              - {prompt: tech.call, with: {asset: "'gen_1'", work: repair_time}}
        quiet: true
      repair:
        outcomes:
          repaired:
            when: failed
            set: {failed: false}
            schedule:
              - {prompt: gen_1.go_down}
              - {prompt: gen_1.come_up}
              - {prompt: gen_1.go_down}
              - {prompt: gen_1.come_up}
              - {prompt: gen_1.restart}
            says: is repaired
        says: is worked on
      start:
        outcomes:
          starts:
            when: not wanted and not failed
            set: {wanted: true, cranking: true}
            schedule:
              - {prompt: gen_1.run_up, after: start_time}
            says: starts
          fails_to_start:
            when: not wanted and not failed
            probability: fails_to_start
            set: {wanted: true, failed: true}
            schedule:
              - {prompt: gen_1.fault}
            says: fails to start
          cannot_start:
            when: not wanted and not (not failed)
            set: {wanted: true}
            says: cannot start
        says: is asked to start
      restart:
        outcomes:
          starts:
            when: wanted and not running and not cranking and not failed
            set: {cranking: true}
            schedule:
              - {prompt: gen_1.run_up, after: start_time}
            says: is started by hand
        says: is able to start at last
      run_up:
        outcomes:
          runs:
            when: cranking
            set: {running: true, cranking: false, dry_at: now + (fuel_left if has_run else runtime)}
            schedule:
              - {prompt: gen_1.go_down}
              - {prompt: gen_1.come_up}
              - {prompt: gen_1.run_dry, after: dry_at - now, only_if: running and now + 0.0006 >= dry_at}
            says: is running
        says: gets up to speed
      stand_down:
        outcomes:
          stops:
            when: wanted and not ats_1.called
            set:
              wanted: false
              running: false
              cranking: false
              has_run: has_run or running
              fuel_left: "max(0, dry_at - now) if running else fuel_left"
              dry_at: 0
            schedule:
              - {prompt: gen_1.go_down}
              - {prompt: gen_1.come_up}
            says: stands down
        says: may no longer be needed
      run_dry:
        outcomes:
          stops:
            set: {dry: true}
            schedule:
              - {prompt: gen_1.go_down}
              - {prompt: gen_1.come_up}
            says: runs out of fuel
        says: has run for as long as its fuel lasts
    properties:
      type: Diesel generator
      building: Plant
      component: generator
      component_wiring: crew is tech
  ats_1:
    label: ATS-1
    parameters: {priority: 0, sticks: 0.005}
    states: {failed: false, works: true, called: false, transferred: false, stuck: false}
    prompts:
      fail:
        outcomes:
          fails:
            when: not failed
            set: {failed: true, works: false}
            schedule:
              - {prompt: ups_1.go_down}
              - {prompt: ups_1.draw}
            says: fails
        says: fails
      go_down:
        outcomes:
          stops:
            when: works and not (not failed and ((grid.works) or transferred and (grid.works or gen_1.works)))
            set: {works: false}
            schedule:
              - {prompt: ups_1.go_down}
              - {prompt: ups_1.draw}
            says: goes down
        says: loses what it needs
      come_up:
        outcomes:
          resumes:
            when: not works and (not failed and ((grid.works) or transferred and (grid.works or gen_1.works)))
            set: {works: true}
            schedule:
              - {prompt: ups_1.come_up}
              - {prompt: ups_1.refill}
            says: comes up
        says: has what it needs again
      call_standby:
        outcomes:
          calls:
            when: not failed and not called and not (grid.works)
            set: {called: true}
            schedule:
              - {prompt: gen_1.start}
            says: calls for standby supply
        says: loses its normal feed
      release_standby:
        outcomes:
          releases:
            when: called and not failed and (grid.works)
            set: {called: false, transferred: false}
            schedule:
              - {prompt: gen_1.stand_down}
            says: goes back to its normal feed
        says: has its normal feed again
      transfer:
        outcomes:
          transfers:
            when: not failed and not transferred and not (grid.works) and (grid.works or gen_1.works) and not stuck
            set: {transferred: true}
            schedule:
              - {prompt: ats_1.go_down}
              - {prompt: ats_1.come_up}
            says: transfers to standby supply
          sticks:
            when: not failed and not transferred and not (grid.works) and (grid.works or gen_1.works) and not stuck
            probability: sticks
            set: {stuck: true}
            says: sticks
        says: is offered standby supply
    properties:
      type: Transfer switch
      building: Plant
      component: transfer_switch
      component_wiring: power from grid gen_1
  ups_1:
    label: UPS-1
    parameters: {runtime: 15min, recharge_time: 0}
    states: {failed: false, works: true, called: false, charged: true, draining: false, since: 0, used: 0}
    prompts:
      fail:
        outcomes:
          fails:
            when: not failed
            set: {failed: true, works: false}
            schedule:
              - {prompt: freezers.go_down}
            says: fails
        says: fails
      go_down:
        outcomes:
          stops:
            when: works and not (not failed and (charged or ats_1.works))
            set: {works: false}
            schedule:
              - {prompt: freezers.go_down}
            says: goes down
        says: loses what it needs
      come_up:
        outcomes:
          resumes:
            when: not works and (not failed and (charged or ats_1.works))
            set: {works: true}
            schedule:
              - {prompt: freezers.come_up}
            says: comes up
        says: has what it needs again
      draw:
        outcomes:
          holds:
            when: charged and not draining and not failed and not (ats_1.works)
            set:
              draining: true
              since: now
              used: "max(0, used - (now - since) * runtime / recharge_time) if since else used"
            schedule:
              -
                prompt: ups_1.run_out
                after: "max(0, runtime - used)"
                only_if: draining and since == began
                with: {began: now}
            says: goes on battery
        says: loses its feed
      refill:
        outcomes:
          refills:
            when: "(draining or not charged) and ats_1.works"
            set:
              draining: false
              charged: true
              used: "(used + now - since if draining else used) if recharge_time else 0"
              since: now if recharge_time else 0
            says: is back on its feed
        says: is fed again
      run_out:
        outcomes:
          empty:
            set: {charged: false, draining: false, used: used + now - since, since: 0}
            schedule:
              - {prompt: ups_1.go_down}
              - {prompt: ups_1.come_up}
            says: runs flat
        takes: [began]
        says: reaches the end of its runtime
    properties: {type: UPS, building: Lab, component: ups, component_wiring: power from ats_1}
  freezers:
    label: FREEZERS
    parameters: {load: 40.0}
    states: {failed: false, works: true, works_losses: 0, works_lost_at: 0}
    prompts:
      fail:
        outcomes:
          fails:
            when: not failed
            set:
              failed: true
              works: false
              works_losses: works_losses + 1 if works else works_losses
              works_lost_at: now if works else works_lost_at
            says: fails
        says: fails
      go_down:
        outcomes:
          stops:
            when: works and not (not failed and ups_1.works)
            set:
              works: false
              works_losses: works_losses + 1 if works else works_losses
              works_lost_at: now if works else works_lost_at
            says: goes down
        says: loses what it needs
      come_up:
        outcomes:
          resumes:
            when: not works and (not failed and ups_1.works)
            set:
              works: true
              works_losses: works_losses - (now == works_lost_at) if not works else works_losses
            says: comes up
        says: has what it needs again
    properties:
      type: Load
      building: Lab
      criticality: critical
      component: load
      component_wiring: power from ups_1
  gen_2:
    label: GEN-2
    parameters: {start_time: 10s, fails_to_start: 0.01, runtime: 48h}
    states:
      failed: false
      works: false
      called: false
      running: false
      wanted: false
      cranking: false
      dry: false
      has_run: false
      fuel_left: 0
      dry_at: 0
    prompts:
      fail:
        outcomes:
          fails:
            when: not failed
            set: {failed: true, works: false}
            schedule:
              - {prompt: ats_2.go_down}
              - {prompt: ats_2.call_standby}
              - {prompt: ats_2.transfer}
            says: fails
        says: fails
      go_down:
        outcomes:
          stops:
            when: works and not (running and not failed and not dry)
            set: {works: false}
            schedule:
              - {prompt: ats_2.go_down}
              - {prompt: ats_2.call_standby}
              - {prompt: ats_2.transfer}
            says: goes down
        says: loses what it needs
      come_up:
        outcomes:
          resumes:
            when: not works and (running and not failed and not dry)
            set: {works: true}
            schedule:
              - {prompt: ats_2.come_up}
              - {prompt: ats_2.release_standby}
              - {prompt: ats_2.transfer}
            says: comes up
        says: has what it needs again
      start:
        outcomes:
          starts:
            when: not wanted and not failed
            set: {wanted: true, cranking: true}
            schedule:
              - {prompt: gen_2.run_up, after: start_time}
            says: starts
          fails_to_start:
            when: not wanted and not failed
            probability: fails_to_start
            set: {wanted: true, failed: true}
            says: fails to start
          cannot_start:
            when: not wanted and not (not failed)
            set: {wanted: true}
            says: cannot start
        says: is asked to start
      restart:
        outcomes:
          starts:
            when: wanted and not running and not cranking and not failed
            set: {cranking: true}
            schedule:
              - {prompt: gen_2.run_up, after: start_time}
            says: is started by hand
        says: is able to start at last
      run_up:
        outcomes:
          runs:
            when: cranking
            set: {running: true, cranking: false, dry_at: now + (fuel_left if has_run else runtime)}
            schedule:
              - {prompt: gen_2.go_down}
              - {prompt: gen_2.come_up}
              - {prompt: gen_2.run_dry, after: dry_at - now, only_if: running and now + 0.0006 >= dry_at}
            says: is running
        says: gets up to speed
      stand_down:
        outcomes:
          stops:
            when: wanted and not ats_2.called
            set:
              wanted: false
              running: false
              cranking: false
              has_run: has_run or running
              fuel_left: "max(0, dry_at - now) if running else fuel_left"
              dry_at: 0
            schedule:
              - {prompt: gen_2.go_down}
              - {prompt: gen_2.come_up}
            says: stands down
        says: may no longer be needed
      run_dry:
        outcomes:
          stops:
            set: {dry: true}
            schedule:
              - {prompt: gen_2.go_down}
              - {prompt: gen_2.come_up}
            says: runs out of fuel
        says: has run for as long as its fuel lasts
    properties: {type: Diesel generator, building: Annex, component: generator}
  ats_2:
    label: ATS-2
    parameters: {priority: 0, sticks: 0.005}
    states: {failed: false, works: true, called: false, transferred: false, stuck: false}
    prompts:
      fail:
        outcomes:
          fails:
            when: not failed
            set: {failed: true, works: false}
            schedule:
              - {prompt: lift.go_down}
            says: fails
        says: fails
      go_down:
        outcomes:
          stops:
            when: works and not (not failed and ((grid.works) or transferred and (grid.works or gen_2.works)))
            set: {works: false}
            schedule:
              - {prompt: lift.go_down}
            says: goes down
        says: loses what it needs
      come_up:
        outcomes:
          resumes:
            when: not works and (not failed and ((grid.works) or transferred and (grid.works or gen_2.works)))
            set: {works: true}
            schedule:
              - {prompt: lift.come_up}
            says: comes up
        says: has what it needs again
      call_standby:
        outcomes:
          calls:
            when: not failed and not called and not (grid.works)
            set: {called: true}
            schedule:
              - {prompt: gen_2.start}
            says: calls for standby supply
        says: loses its normal feed
      release_standby:
        outcomes:
          releases:
            when: called and not failed and (grid.works)
            set: {called: false, transferred: false}
            schedule:
              - {prompt: gen_2.stand_down}
            says: goes back to its normal feed
        says: has its normal feed again
      transfer:
        outcomes:
          transfers:
            when: not failed and not transferred and not (grid.works) and (grid.works or gen_2.works) and not stuck
            set: {transferred: true}
            schedule:
              - {prompt: ats_2.go_down}
              - {prompt: ats_2.come_up}
            says: transfers to standby supply
          sticks:
            when: not failed and not transferred and not (grid.works) and (grid.works or gen_2.works) and not stuck
            probability: sticks
            set: {stuck: true}
            says: sticks
        says: is offered standby supply
    properties:
      type: Transfer switch
      building: Annex
      component: transfer_switch
      component_wiring: power from grid gen_2
  lift:
    label: LIFT
    parameters: {load: 10.0}
    states: {failed: false, works: true, works_losses: 0, works_lost_at: 0}
    prompts:
      fail:
        outcomes:
          fails:
            when: not failed
            set:
              failed: true
              works: false
              works_losses: works_losses + 1 if works else works_losses
              works_lost_at: now if works else works_lost_at
            says: fails
        says: fails
      go_down:
        outcomes:
          stops:
            when: works and not (not failed and ats_2.works)
            set:
              works: false
              works_losses: works_losses + 1 if works else works_losses
              works_lost_at: now if works else works_lost_at
            says: goes down
        says: loses what it needs
      come_up:
        outcomes:
          resumes:
            when: not works and (not failed and ats_2.works)
            set:
              works: true
              works_losses: works_losses - (now == works_lost_at) if not works else works_losses
            says: comes up
        says: has what it needs again
    properties: {type: Load, building: Annex, component: load, component_wiring: power from ats_2}
  any_failure:
    label: Any failure
    prompts:
      pick:
        outcomes:
          nothing: {says: nothing more fails}
          grid:
            when: last < 1
            schedule:
              -
                prompt: any_failure.pick
                when: count < failures
                priority: 200
                with: {last: 1, count: count + 1}
              - {prompt: grid.fail, priority: 199}
            says: GRID fails
          gen_1:
            when: last < 2
            schedule:
              -
                prompt: any_failure.pick
                when: count < failures
                priority: 200
                with: {last: 2, count: count + 1}
              - {prompt: gen_1.fail, priority: 199}
            says: GEN-1 fails
          ats_1:
            when: last < 3
            schedule:
              -
                prompt: any_failure.pick
                when: count < failures
                priority: 200
                with: {last: 3, count: count + 1}
              - {prompt: ats_1.fail, priority: 199}
            says: ATS-1 fails
          ups_1:
            when: last < 4
            schedule:
              -
                prompt: any_failure.pick
                when: count < failures
                priority: 200
                with: {last: 4, count: count + 1}
              - {prompt: ups_1.fail, priority: 199}
            says: UPS-1 fails
          freezers:
            when: last < 5
            schedule:
              -
                prompt: any_failure.pick
                when: count < failures
                priority: 200
                with: {last: 5, count: count + 1}
              - {prompt: freezers.fail, priority: 199}
            says: FREEZERS fails
          gen_2:
            when: last < 6
            schedule:
              -
                prompt: any_failure.pick
                when: count < failures
                priority: 200
                with: {last: 6, count: count + 1}
              - {prompt: gen_2.fail, priority: 199}
            says: GEN-2 fails
          ats_2:
            when: last < 7
            schedule:
              -
                prompt: any_failure.pick
                when: count < failures
                priority: 200
                with: {last: 7, count: count + 1}
              - {prompt: ats_2.fail, priority: 199}
            says: ATS-2 fails
          lift:
            when: last < 8
            schedule:
              -
                prompt: any_failure.pick
                when: count < failures
                priority: 200
                with: {last: 8, count: count + 1}
              - {prompt: lift.fail, priority: 199}
            says: LIFT fails
        takes: [last, count]
        says: it is settled what fails
        quiet: true
  tech:
    parameters: {travel: 20min, busy_for: 2h, busy: 0.2}
    states: {free_at: 0}
    prompts:
      call:
        outcomes:
          comes:
            set: {free_at: "max(now, free_at) + travel + work"}
            schedule:
              - {prompt: gen_1.repair, when: asset == 'gen_1', after: free_at - now}
            says: takes the job
          busy:
            probability: busy
            set: {free_at: "max(now, free_at) + busy_for + travel + work"}
            schedule:
              - {prompt: gen_1.repair, when: asset == 'gen_1', after: free_at - now}
            says: is busy elsewhere
        takes: [asset, work]
        says: is called out
    properties: {component: technician}
metrics:
  unserved_kwh:
    label: unserved energy
    unit: kWh
    better: lower
    per: 1h
    integral: {critical: 0 if freezers.works else freezers.load, unrated: 0 if lift.works else lift.load}
    breakdown: {lab: 0 if freezers.works else freezers.load, annex: 0 if lift.works else lift.load}
  outage_hours:
    label: outage time
    unit: h
    better: lower
    per: 1h
    integral: {critical: 0 if freezers.works else 1, unrated: 0 if lift.works else 1}
    breakdown: {lab: 0 if freezers.works else 1, annex: 0 if lift.works else 1}
  essential_lost_hours:
    label: essential function lost
    unit: h
    better: lower
    per: 1h
    integral: 0 if freezers.works else 40.0 / 40.0
  function_lost_hours:
    label: full function lost
    unit: h
    better: lower
    per: 1h
    integral: [0 if freezers.works else 40.0 / 50.0, 0 if lift.works else 10.0 / 50.0]
  outages:
    label: number of outages
    better: lower
    value: [freezers.works_losses, lift.works_losses]
scenarios:
  utility_outage:
    description: "Every source of power that is not a generator or a battery is lost, and stays lost."
    until: duration
    calendar:
      - {prompt: grid.fail, priority: 199}
  any_failure:
    description: "First nothing fails; then each asset in turn fails at the start."
    until: duration
    calendar:
      - {prompt: any_failure.pick, with: {last: 0, count: 1}}
assumptions:
  - "GEN-1, GEN-2 (generator): start_time is 10s, from the call until it takes load (the limit for a Type 10 system of NFPA 110, as quoted at esmagazine.com/articles/97077)."
  - "GEN-1, GEN-2 (generator): fails_to_start is 0.01, the chance that a start fails (the default of NREL's REopt.jl, 0.0094, rounded)."
  - "ATS-1, ATS-2 (transfer_switch): sticks is 0.005, the chance that a transfer fails (assumed: a switch that is tested regularly)."
  - "UPS-1 (ups): recharge_time is 0, how long it takes to fill from empty (assumed: it is full again at once)."
  - "gen_1 (generator): repair_time is 2h, the work of one repair (assumed: a repair with parts at hand)."
  - "tech (technician): travel is 20min, to reach an asset (assumed: on call nearby)."
  - "tech (technician): busy_for is 2h, the wait when busy elsewhere (assumed: one other job to finish)."
  - "tech (technician): busy is 0.2, the chance of being busy elsewhere (assumed: one technician on duty)."
