populationSize: 100
crossoverRate: 0.8
mutationRate: 0.5
eliteFraction: 0.2
selection: tournament
crossover: two_point
mutation: scramble.py
startingGen: 500
interval: 50
assignSeq: random
evaluations: 2000
timeLimit: null
replications: 2
seed: 0
matrixAt:
- 3
instances:
  only: et20_22
  path: null
  references: null
  columns: null
  start: null
  objective: null
  name: builtin
weights: null
output: results
cluster:
  address: null
  workers: null
  kind: inline
tracking:
  enabled: true
  uri: null
  experiment: acga
  nested: null
algo: acga
