"""Formatting numbers for the report's sentences and tables."""


def amount(value: float) -> str:
    """Three decimals, or more for a non-zero value that would round to 0."""
    return f"{value:.2g}" if 0 < abs(value) < 0.001 else f"{value + 0.0:,.3f}"


def p_value(p: float) -> str:
    return "< 0.0001" if p < 0.0001 else f"{p:.4f}"


def p_equals(p: float) -> str:
    return f"p {'' if p < 0.0001 else '= '}{p_value(p)}"


def cost(value: float) -> str:
    return f"{value:,.1f}".removesuffix(".0") if abs(value) >= 100 else f"{value:.4g}"


def whole(value: float) -> str:
    return f"{value:,.0f}"


def two_decimals(value: float) -> str:
    return f"{value:,.2f}"
