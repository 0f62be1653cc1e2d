water_main:
  extends: equipment
  description: The public water supply.
  role: source
  gives: [water]
  matches: [water main, water mains, water supply, water utility, city water, mains water, well, borehole]

fuel_main:
  extends: equipment
  description: A piped supply of gas or other fuel.
  role: source
  gives: [fuel]
  matches: [fuel main, gas main, gas mains, gas supply, gas utility, natural gas, mains gas]

pump:
  extends: equipment
  description: Moves water, or whatever else it is fed, while it has power.
  gives: [water, fuel, cooling]
  takes: [power]
  matches: [pump, pumpset, booster]

pipe:
  extends: equipment
  description: Carries water, fuel or cooling.
  role: carrier
  gives: [water, fuel, cooling]
  matches: [pipe, pipework, pipeline, piping, valve, manifold, header, fuel line, gas line, water line]

chiller:
  extends: equipment
  description: Gives cooling while it has power.
  gives: [cooling]
  takes: [power, water]
  matches: [chiller, crac, crah, cooling, cooling tower, air conditioner, air conditioning, hvac, heat pump,
            split unit]
