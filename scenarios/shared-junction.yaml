name: A shared junction
description: >-
  Two streams cut across each other at the centre, and each has a slow way round. Crossing halves both.
  Blocking both turns sends both the slow way. Blocking one is best.
horizon: 30
junctions: shared
crossings: auto
arcs:
  - {from: west, to: centre, capacity: 10, transit: 2}
  - {from: centre, to: east, capacity: 10, transit: 2}
  - {from: south, to: centre, capacity: 10, transit: 2}
  - {from: centre, to: north, capacity: 10, transit: 2}
  - {from: west, to: gate, capacity: 10, transit: 1}
  - {from: gate, to: east, capacity: 2, transit: 9}
  - {from: centre, to: ring, capacity: 8, transit: 2}
  - {from: ring, to: north, capacity: 8, transit: 3}
nodes:
  - {id: centre, x: 0, y: 0}
  - {id: west, x: -3, y: 0}
  - {id: east, x: 3, y: 0}
  - {id: south, x: 0, y: -3}
  - {id: north, x: 0, y: 3}
  - {id: gate, x: 0, y: -5}
  - {id: ring, x: 2, y: -1.5}
commodities:
  - {id: eastbound, sources: [{node: west}], sinks: [{node: east}]}
  - {id: northbound, sources: [{node: south}], sinks: [{node: north}]}
