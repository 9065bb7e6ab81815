"""The paper's numeric claims, each beside our measurement and with a verdict."""

from nysapp.paper.claims import accuracy, conclusions, iteration, rules
from nysapp.paper.claims.verdict import Claim
from nysapp.paper.experiments import Results

__all__ = ["Claim", "judge"]


def judge(results: Results) -> list[Claim]:
    """In the paper's order."""
    parts = (rules, accuracy, iteration, conclusions)
    claims = [claim for part in parts for claim in part.claims(results)]
    return sorted(claims, key=lambda claim: claim.where)
