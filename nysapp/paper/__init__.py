"""Every figure, table and numeric claim of Hao, Barnett, Martinsson and Young, arXiv:1112.6262."""

from nysapp.paper.claims import Claim
from nysapp.paper.output import Report, reproduce

__all__ = ["Claim", "Report", "reproduce"]
