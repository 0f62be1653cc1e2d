whatelse: 1
name: waterworks
description: A well pump fills a tank that serves a hospital and a town. The pump needs the grid.
networks:
  power:
    unit: kW
    nodes:
      grid: {supply: 500, x: 0, y: 0}
      pump_house: {demand: 60, at_least: 1, x: 900, y: 0}
    edges:
      feeder: {from: grid, to: pump_house, capacity: 100}
  water:
    unit: m3/h
    nodes:
      pump: {supply: 100, needs: pump_house, x: 900, y: 50}
      tank: {store: {volume: 400, level: 300}, x: 900, y: 600}
      hospital: {demand: 20, priority: 1, x: 300, y: 900}
      town:
        x: 1500
        y: 900
        inside:
          nodes:
            north: {demand: 25, x: 1500, y: 1100}
            south: {demand: 15, x: 1500, y: 700}
          edges:
            north_main: {from: town, to: north}
            south_main: {from: town, to: south}
    edges:
      riser: {from: pump, to: tank, one_way: true}
      hospital_main: {from: tank, to: hospital, capacity: 50}
      town_main: {from: tank, to: town, capacity: 60}
    controls:
      high_level: {watches: tank, above: 380, stops: pump}
      low_level: {watches: tank, below: 200, starts: pump}
metrics:
  unserved_water: {integral: water.unserved, per: 1h, better: lower, unit: m3}
scenarios:
  outage: {until: 12h, calendar: [{prompt: grid.fail, at: 1h}]}
strikes:
  digger: {circle: {x: 450, y: 0, radius: 50}, probability: 0.2}
