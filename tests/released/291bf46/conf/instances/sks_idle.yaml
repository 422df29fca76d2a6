# The 214 sks instances, with their weights and idle time.
name: sks_idle
