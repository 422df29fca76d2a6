# Your own problem, in the Python file named by instances.path.
name: custom
