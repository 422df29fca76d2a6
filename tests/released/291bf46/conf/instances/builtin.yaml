# 18 instances that ship with the package.
name: builtin
