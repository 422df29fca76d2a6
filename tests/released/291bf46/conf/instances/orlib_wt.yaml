# OR-Library's 375 weighted tardiness instances.
name: orlib_wt
