# A Ray cluster that is already running, at cluster.address.
kind: remote
