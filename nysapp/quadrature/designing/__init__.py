"""The numbers of each family of rules, from its moment equations. `design.py` makes schemes of
them."""
