"""Building many designs: families from parameters, on several cores or a cluster."""
