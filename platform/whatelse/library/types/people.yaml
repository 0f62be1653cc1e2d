operator:
  description: The person who notices a fault, at once or late, and reports it.
  role: watcher
  matches: [operator, occupant, guard, security, watcher, caretaker, receptionist, duty officer, person]
  parameters:
    notices_in: {value: 2min, means: until a fault is reported, assumption: someone is on site}
    late_by: {value: 45min, means: the same when it is overlooked at first, assumption: found on the next round}
    overlooks: {value: 0.2, means: the chance that it is overlooked at first, assumption: no remote alarm}
  prompts:
    notice:
      takes: [asset]
      says: could notice a fault
      outcomes:
        at_once:
          says: notices the fault
          schedule: [{prompt: $served.report, when: asset == $target, after: notices_in}]
        late:
          says: notices the fault late
          probability: overlooks
          schedule: [{prompt: $served.report, when: asset == $target, after: late_by}]

technician:
  description: The person who comes to repair, one job after another, and who may be busy elsewhere.
  role: crew
  matches: [technician, tech, electrician, engineer, mechanic, fitter, crew, maintenance]
  parameters:
    travel: {value: 20min, means: to reach an asset, assumption: on call nearby}
    busy_for: {value: 2h, means: the wait when busy elsewhere, assumption: one other job to finish}
    busy: {value: 0.2, means: the chance of being busy elsewhere, assumption: one technician on duty}
  states: {free_at: 0}
  prompts:
    call:
      takes: [asset, work]
      says: is called out
      outcomes:
        comes:
          says: takes the job
          set: {free_at: "max(now, free_at) + travel + work"}
          schedule: [{prompt: $served.repair, when: asset == $target, after: free_at - now}]
        busy:
          says: is busy elsewhere
          probability: busy
          set: {free_at: "max(now, free_at) + busy_for + travel + work"}
          schedule: [{prompt: $served.repair, when: asset == $target, after: free_at - now}]
