"""A package, so that the shared cluster ends with these tests. Even an idle Ray uses the CPU."""
