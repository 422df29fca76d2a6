# This process alone, without Ray.
kind: inline
