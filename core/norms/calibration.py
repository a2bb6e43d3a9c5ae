"""From a stability factor with design values to a yearly reliability."""

from __future__ import annotations

#: gamma_d per slip model.
MODEL_FACTORS = {"bishop": 1.11, "uplift_van": 1.06}


def beta_of_factor(factor: float, model: str) -> float:
    """beta = (F / gamma_d - 0.41) / 0.15: Akkerman (2024) eq. 25.

    >>> round(beta_of_factor(1.06, "uplift_van"), 2)
    3.93
    """
    return (factor / MODEL_FACTORS[model] - 0.41) / 0.15
