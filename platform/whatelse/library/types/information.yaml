network:
  extends: equipment
  domain: information
  description: Passes on data while it has power.
  gives: [data]
  takes: [power, data]
  matches: [network, network switch, core switch, router, firewall, internet, isp, access point]

network_link:
  extends: equipment
  domain: information
  description: Carries data.
  role: carrier
  gives: [data]
  takes: [data]
  matches: [network link, data link, uplink, fibre, fiber, fibre link, fiber link, network cable, data cable,
            fibre cable, fiber cable, patch panel]

phone:
  extends: equipment
  domain: information
  description: What an operator calls for help with. It works while it has the power and the data that it is fed.
  gives: [data]
  takes: [data, power]
  matches: [phone, telephone, phone line, telephone line, phone system, pbx, pabx, pager]

controller:
  extends: equipment
  domain: information
  description: A controller that other assets need.
  role: need
  matches: [controller, control panel, control system, plc, scada]

# A watcher hears of a fault by one of three signals: notice (it is there to be seen), alert (something has raised
# it) and missed (what should have raised it did not). Sensors, alarms and systems hand these on to a person.
sensor:
  extends: equipment
  domain: information
  description: Watches assets, and alerts its own watcher to their faults, unless it is down or misses them.
  gives: [data]
  takes: [power]
  matches: [sensor, detector]
  relays: [watcher]
  parameters:
    delay: {value: 10s, means: until it has passed a fault on, assumption: one polling cycle}
    misses: {value: 0.01, means: the chance that it does not, assumption: it is tested regularly}
  prompts:
    notice:
      on: [alert]
      takes: [asset]
      says: should pick up a fault
      outcomes:
        raises:
          says: detects the fault
          when: works
          schedule:
            - {prompt: $watcher.alert, with: {asset: asset}, after: delay}
            - {prompt: $served.report, when: asset == $target, after: delay, unless: watcher}
        misses:
          says: misses the fault
          when: works
          probability: misses
          schedule: &missed [{prompt: $watcher.missed, with: {asset: asset}}]
        is_down:
          says: is down, and passes nothing on
          when: not works
          schedule: *missed
    missed:
      if: relayed
      takes: [asset]
      quiet: true
      outcomes:
        hears_nothing: {schedule: *missed}

alarm:
  extends: sensor
  description: Sounds for the faults that it is told of, unless it is down or has been silenced.
  takes: [power, data]
  matches: [alarm, alarm panel, annunciator, siren]
  parameters:
    delay: {value: 0, assumption: it sounds at once}
    misses: {value: 0.02, assumption: it is sometimes left silenced}
  prompts:
    notice:
      says: should sound
      outcomes: {raises: {says: sounds}, misses: {says: has been left silenced}}

bms:
  extends: sensor
  description: A building management system. It sends on the faults that it is told of, and what it feeds needs it.
  role: need
  takes: [power, data]
  matches: [bms, bas, building management, building management system, building automation,
            building automation system]
  parameters:
    delay: {value: 1min, assumption: a message to whoever is on duty}
    misses: {value: 0.05, assumption: one message among many}
  prompts:
    notice:
      says: should send word of a fault
      outcomes: {raises: {says: sends word of the fault}, misses: {says: buries the fault among other messages}}
