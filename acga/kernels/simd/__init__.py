"""SIMD instructions for kernels. `shuffles` needs SSSE3, and the rest AVX-512.

Every kernel that uses them has a portable version with the same results, and a comparison in
`algorithms/simd_check.py`.
"""
