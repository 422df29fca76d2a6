"""Vector instructions for compiled code: `shuffles` needs `HAS_SHUFFLES`, the rest `HAS_LANES`.

Whatever uses these has a portable twin with the same results.
"""
