# Cicirello's 120 weighted tardiness instances with set-up times.
name: wtsds
