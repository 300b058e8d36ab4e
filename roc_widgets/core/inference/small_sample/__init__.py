"""The small-sample method, with a file for each step. docs/small-sample.md has its equations.

1. `bayesian_bootstrap`: how far the estimate varies when the subjects get random weights.
2. `pseudo_observations`: how far subjects of a kind that the sample lacks would move it.
3. `variance_inflation`: what weights, folds, adjustment and fitted scores add to that.
4. `mover`: the limits of a difference, from those of each curve.

`students_t` takes the place of the first two for a binormal curve. `method` puts the steps
together, and `limits` reads intervals and p-values from the result.
"""
