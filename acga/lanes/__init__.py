"""Vector instructions for compiled code, on processors with AVX-512.

Whatever uses these has a portable twin with the same results, chosen where `HAS_LANES` is false.
"""
