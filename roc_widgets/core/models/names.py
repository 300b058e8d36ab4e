"""The names of the curve models, apart from their code so that `--help` need not load that."""

MODEL_NAMES = ("empirical", "binormal", "binormal-ml")
