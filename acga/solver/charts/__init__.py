"""Drawing a Gantt chart. The modules here import plotting libraries, which is slow."""
