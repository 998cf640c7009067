from experiments.models.planning.purchases import Purchase

__all__ = ["Purchase"]
