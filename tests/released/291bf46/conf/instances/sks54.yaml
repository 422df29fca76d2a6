# The 54 sks instances of the paper's Table 7.
name: sks54
