"""SIMD instructions for kernels. `shuffles` needs `HAS_SSSE3`, and the rest `HAS_AVX512`.

Every kernel that uses them also has a portable version that gives the same results.
"""
