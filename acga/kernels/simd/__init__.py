"""Vector instructions for compiled code: `shuffles` needs `HAS_SSSE3`, the rest `HAS_AVX512`.

Whatever uses these has a portable twin with the same results.
"""
