operator:
  domain: cognitive
  description: The person who notices a fault, at once or late, and reports it.
  role: watcher
  matches: [operator, occupant, guard, security, watcher, caretaker, receptionist, duty officer, person]
  ports:
    phone: what they call for help with
  parameters:
    notices_in: {value: 2min, means: until a fault is reported, assumption: someone is on site}
    late_by: {value: 45min, means: the same when it is overlooked at first, assumption: found on the next round}
    overlooks: {value: 0.2, means: the chance that it is overlooked at first, assumption: no remote alarm}
    ignores: {value: 0.02, means: the same when there is an alert, assumption: few false alarms}
    without_phone: {value: 30min, means: to get help when the phone is dead, assumption: someone goes on foot}
  prompts:
    notice:
      takes: [asset]
      says: could notice a fault
      outcomes:
        at_once:
          says: notices the fault
          schedule: &soon
            - {prompt: $served.report, when: asset == $target, after: notices_in, unless: phone}
            - {prompt: $self.call_for_help, with: {asset: asset}, after: notices_in, if: phone}
        late:
          says: notices the fault late
          probability: overlooks
          schedule: &late
            - {prompt: $served.report, when: asset == $target, after: late_by, unless: phone}
            - {prompt: $self.call_for_help, with: {asset: asset}, after: late_by, if: phone}
    alert:
      if: relayed
      takes: [asset]
      says: is alerted to a fault
      outcomes:
        heeds: {says: heeds the alert, schedule: *soon}
        ignores: {says: takes it for a false alarm, probability: ignores, schedule: *late}
    missed:
      if: relayed
      takes: [asset]
      says: gets no alert
      outcomes:
        finds: {says: finds the fault only on the next round, schedule: *late}
    call_for_help:
      if: phone
      takes: [asset]
      says: calls for help
      outcomes:
        gets_through:
          says: gets through
          when: $phone.works
          schedule: [{prompt: $served.report, when: asset == $target}]
        no_line:
          says: finds the phone dead
          when: not $phone.works
          schedule: [{prompt: $served.report, when: asset == $target, after: without_phone}]
    link_lost:
      if: phone
      says: loses a phone
      outcomes:
        cut_off: {says: has no phone, when: not $phone.works}

shift_operator:
  extends: operator
  description: An operator who notices a fault, diagnoses it rightly or wrongly, and decides to act or hesitates.
  matches: [shift operator, control room operator, system operator, dispatcher]
  parameters:
    diagnoses_in: {value: 5min, means: to find the cause, assumption: a familiar plant}
    misdiagnoses:
      value: 0.01
      means: the chance of a wrong diagnosis
      source: the nominal error rate for diagnosis in SPAR-H, NUREG/CR-6883, as quoted at michaelhil.github.io
    misled_for: {value: 30min, means: what a wrong diagnosis costs, assumption: one remedy is tried in vain}
    hesitates: {value: 0.1, means: the chance of not daring to act, assumption: the decision is costly}
    hesitates_for: {value: 20min, means: what that costs, assumption: advice is sought by phone}
  prompts:
    notice:
      outcomes:
        at_once: {schedule: &diagnose_soon [{prompt: $self.diagnose, with: {asset: asset}, after: notices_in}]}
        late: {schedule: &diagnose_late [{prompt: $self.diagnose, with: {asset: asset}, after: late_by}]}
    alert:
      outcomes: {heeds: {schedule: *diagnose_soon}, ignores: {schedule: *diagnose_late}}
    missed:
      outcomes: {finds: {schedule: *diagnose_late}}
    diagnose:
      takes: [asset]
      says: looks for the cause
      outcomes:
        right:
          says: finds the cause
          schedule: [{prompt: $self.decide, with: {asset: asset}, after: diagnoses_in}]
        wrong:
          says: follows a wrong lead first
          probability: misdiagnoses
          schedule: [{prompt: $self.decide, with: {asset: asset}, after: diagnoses_in + misled_for}]
    decide:
      takes: [asset]
      says: must decide
      outcomes:
        acts:
          says: decides to act
          schedule:
            - {prompt: $served.report, when: asset == $target, unless: phone}
            - {prompt: $self.call_for_help, with: {asset: asset}, if: phone}
        hesitates:
          says: hesitates
          probability: hesitates
          schedule:
            - {prompt: $served.report, when: asset == $target, after: hesitates_for, unless: phone}
            - {prompt: $self.call_for_help, with: {asset: asset}, after: hesitates_for, if: phone}
