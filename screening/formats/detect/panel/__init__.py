"""Which columns of a wide table hold votes.

A column is left out for being computed from the others, or for being a factor of the design. It is
never left out only for disagreeing, which would drop careless voters before the screening.
"""
