from ..common.choice import offered, primary_of, secondary_of

__all__ = ["offered", "primary_of", "secondary_of"]
