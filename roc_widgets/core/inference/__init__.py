"""From an estimate to its confidence interval and p-value.

`infer` is the way in. It passes a study's `facts` to the `rules`, which choose between the
published method (`normal`, `chi_square`) and the one in `small_sample`. `proportions` and
`resampled` serve the methods that have no such choice. `results`, `remarks`, `scales` and `steps`
hold what the user is told.
"""
