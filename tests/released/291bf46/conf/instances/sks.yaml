# The 214 earliness-tardiness instances of Sourd and Kedad-Sidhoum.
name: sks
