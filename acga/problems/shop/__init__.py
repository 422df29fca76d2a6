"""Jobs on one or more identical machines, with release dates, set-ups and idle time."""
