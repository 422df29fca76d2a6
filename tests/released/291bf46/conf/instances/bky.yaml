# 110 earliness-tardiness instances with release dates and idle time.
name: bky
