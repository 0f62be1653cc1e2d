# Types with the role `service` have no `matches`, since an inventory has no column that would connect them.
traveller:
  domain: social
  description: "What all who come by road share: the base of crews and suppliers."
  role: service
  ports:
    road: the roads that they come by, of which one must be open
  words:
    journey: {is: (travel + (0 if $road.works else detour)), if: road, else: travel}
  parameters:
    travel: {value: 20min, means: to reach an asset, assumption: on call nearby}
    detour: {value: 2h, means: what a blocked road adds, assumption: there is a long way round}
  prompts:
    link_lost:
      if: road
      says: loses a road
      outcomes:
        cut_off: {says: will have to go the long way round, when: not $road.works}

technician:
  extends: traveller
  description: The person who comes to repair, one job after another, and who may be busy elsewhere.
  role: crew
  matches: [technician, tech, electrician, engineer, mechanic, fitter, crew, maintenance]
  parameters:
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
          set: {free_at: "max(now, free_at) + $journey + work"}
          schedule: [{prompt: $served.repair, when: asset == $target, after: free_at - now}]
        busy:
          says: is busy elsewhere
          probability: busy
          set: {free_at: "max(now, free_at) + busy_for + $journey + work"}
          schedule: [{prompt: $served.repair, when: asset == $target, after: free_at - now}]

# `crew` adds the prompt assign, which is the queue between call and done.
repair_team:
  extends: traveller
  description: A crew with a size, skills and priorities. What it has nobody for waits, or goes to its backup.
  role: crew
  matches: [repair team, maintenance team]
  crew: {size: 1}
  ports:
    backup: who takes the jobs that it has nobody for
  relays: [backup]
  prompts:
    call:
      takes: [asset, work, skill, priority]
      says: is called out
      outcomes:
        logged: {says: takes the call}
    done:
      takes: [asset]
      says: comes to the end of a job
      outcomes:
        finishes:
          says: finishes a job
          schedule: [{prompt: $served.repair, when: asset == $target}]

on_call_rota:
  extends: traveller
  description: Whoever is on call answers, or the second does, or nobody for hours. Then they come, or their crew does.
  role: crew
  matches: [on call rota, rota, roster]
  ports:
    crew: who is sent; without one, whoever answers comes
  relays: [crew]
  parameters:
    answers_in: {value: 5min, means: until the first on call answers, assumption: a phone by the bed}
    second_after: {value: 20min, means: until the second does, assumption: the first is tried three times}
    nobody_for: {value: 6h, means: the wait when neither does, assumption: until the day shift}
    first_misses: {value: 0.1, means: the chance that only the second answers, assumption: a rota that is kept}
    both_miss: {value: 0.01, means: the chance that neither does, assumption: a rota that is kept}
  prompts:
    call:
      takes: [asset, work, skill, priority]
      says: is rung
      outcomes:
        first:
          says: is answered by the first on call
          schedule:
            - prompt: $self.send
              after: answers_in
              with: &job {asset: asset, work: work, skill: skill, priority: priority}
        second:
          says: is answered only by the second on call
          probability: first_misses
          schedule: [{prompt: $self.send, after: second_after, with: *job}]
        nobody:
          says: is answered by nobody for hours
          probability: both_miss
          schedule: [{prompt: $self.send, after: nobody_for, with: *job}]
    send:
      takes: [asset, work, skill, priority]
      says: has someone on the line
      outcomes:
        sends:
          says: sends someone
          schedule:
            - {prompt: $crew.call, with: *job}
            - {prompt: $served.repair, when: asset == $target, after: $journey + work, unless: crew}

contractor:
  extends: traveller
  description: A firm that takes any number of jobs, and comes within its contract or long after.
  role: crew
  matches: [contractor, service company, service contract]
  parameters:
    travel: {value: 4h, means: from the call until it is on site, assumption: a four-hour contract}
    stretched: {value: 0.2, means: the chance that others come first, assumption: an outage hits many of its clients}
    stretched_by: {value: 20h, means: what that adds, assumption: it comes the next day}
  prompts:
    call:
      takes: [asset, work]
      says: is called out
      outcomes:
        comes:
          says: comes as agreed
          schedule: [{prompt: $served.repair, when: asset == $target, after: $journey + work}]
        stretched:
          says: serves other clients first
          probability: stretched
          schedule: [{prompt: $served.repair, when: asset == $target, after: stretched_by + $journey + work}]

mutual_aid:
  extends: contractor
  description: A neighbour's crew, which comes once it has no emergency of its own. It suits a team's `backup`.
  matches: [mutual aid, mutual assistance]
  parameters:
    travel: {value: 2h, assumption: a site in the next town}
    stretched: {value: 0.3, means: the chance that it is hit too, assumption: the same weather}
    stretched_by: {value: 12h, assumption: one shift for its own repairs}
  prompts:
    call:
      says: is asked for help
      outcomes: {comes: {says: sends a crew}, stretched: {says: has its own emergency first}}

supervisor:
  domain: social
  description: Approves a repair, at once or when found at last, or refuses it.
  role: service
  parameters:
    answers_in: {value: 10min, means: until the approval, assumption: one phone call}
    away: {value: 0.15, means: the chance of being out of reach, assumption: there is no deputy}
    away_for: {value: 2h, means: until the approval then, assumption: a meeting or a journey}
    refuses: {value: 0.02, means: the chance of a refusal, assumption: the need is usually plain}
  prompts:
    ask:
      takes: [asset]
      says: is asked to approve a repair
      outcomes:
        approves:
          says: approves the repair
          schedule: [{prompt: $served.approved, when: asset == $target, after: answers_in}]
        away:
          says: is out of reach
          probability: away
          schedule: [{prompt: $served.approved, when: asset == $target, after: away_for}]
        refuses: {says: refuses the repair, probability: refuses}

spare_parts:
  domain: social
  description: A stock of parts, one for each repair. A part that is used up or unfit has to be ordered.
  role: service
  parameters:
    stock: {value: 1, means: the parts on the shelf, assumption: one of each is kept}
    fetch_time: {value: 15min, means: to fetch one, assumption: a store on site}
    unfit: {value: 0.05, means: the chance that it does not fit or work, assumption: the stock is seldom checked}
    lead_time: {value: 2d, means: until an ordered part is there, assumption: a dealer has it in stock}
  states: {issued: 0}
  prompts:
    request:
      takes: [asset]
      says: is asked for a part
      outcomes:
        in_stock:
          says: has the part
          when: issued < stock
          set: {issued: issued + 1}
          schedule: [{prompt: $served.supplied, when: asset == $target, after: fetch_time}]
        unfit:
          says: has a part that is of no use, and orders one
          when: issued < stock
          probability: unfit
          set: {issued: issued + 1}
          schedule: [{prompt: $served.supplied, when: asset == $target, after: fetch_time + lead_time}]
        used_up:
          says: has no part left, and orders one
          when: issued >= stock
          schedule: [{prompt: $served.supplied, when: asset == $target, after: lead_time}]

fuel_delivery:
  extends: traveller
  domain: physical
  description: A tanker that fills a tank when it runs low, on time or late.
  parameters:
    travel: {value: 12h, means: from the order until the tank is full, assumption: a standing contract}
    late: {value: 0.2, means: the chance of a late delivery, assumption: an outage hits many of its clients}
    late_by: {value: 36h, means: what that adds, assumption: hospitals are served first}
  prompts:
    deliver:
      takes: [asset]
      says: gets an order
      outcomes:
        on_time:
          says: sets out on time
          schedule: [{prompt: $served.top_up, when: asset == $target, after: $journey}]
        late:
          says: is held up
          probability: late
          schedule: [{prompt: $served.top_up, when: asset == $target, after: $journey + late_by}]
