whatelse: 1
name: pumps
description: Three pumps break and are mended for a week. The sump floods if all are down at once, as in a Markov chain.
elements:
  pump1:
    prompts:
      start: {outcomes: {runs: {schedule: [{prompt: pump1.break_down, after: exponential(10000h)}]}}}
      break_down: {outcomes: {stops: {schedule: [{prompt: sump.lose}, {prompt: pump1.mend, after: exponential(24h)}]}}}
      mend: {outcomes: {mended: {schedule: [{prompt: sump.regain}, {prompt: pump1.start}]}}}
  pump2:
    prompts:
      start: {outcomes: {runs: {schedule: [{prompt: pump2.break_down, after: exponential(10000h)}]}}}
      break_down: {outcomes: {stops: {schedule: [{prompt: sump.lose}, {prompt: pump2.mend, after: exponential(24h)}]}}}
      mend: {outcomes: {mended: {schedule: [{prompt: sump.regain}, {prompt: pump2.start}]}}}
  pump3:
    prompts:
      start: {outcomes: {runs: {schedule: [{prompt: pump3.break_down, after: exponential(10000h)}]}}}
      break_down: {outcomes: {stops: {schedule: [{prompt: sump.lose}, {prompt: pump3.mend, after: exponential(24h)}]}}}
      mend: {outcomes: {mended: {schedule: [{prompt: sump.regain}, {prompt: pump3.start}]}}}
  sump:
    states: {pumps: 3}
    prompts:
      lose: {outcomes: {counted: {set: {pumps: pumps - 1}}}}
      regain: {outcomes: {counted: {set: {pumps: pumps + 1}}}}
metrics:
  flooded: {value: sump.pumps == 0, better: lower}
end_states:
  failure: flooded == 1
scenarios:
  week:
    until: 168h
    stop_when: sump.pumps == 0
    calendar: [{prompt: pump1.start}, {prompt: pump2.start}, {prompt: pump3.start}]
