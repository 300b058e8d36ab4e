"""The fast kernels behind every bootstrap and permutation test.

The statistics are in `methods/` and `inference/`. Only `allowances`, `pseudo_observations`,
`moments` and `taper` hold formulas that a statistician may want to check; the rest draw resamples
quickly. These words recur:

level
    One distinct score of a marker. Levels run from the most positive score down.
segment
    A straight piece of an ROC curve: a run of levels with one class only, or a level with both.
lane
    One resample's place along the last axis of an array that holds many. See `lanes`.
cells
    The number of array elements that one resample needs. It sets the size of a batch.
unit
    The number of resamples of which a batch's size must be a multiple.

A shape is given in words: "by (curve, class, level)" is an array with those three axes. Along an
axis of classes, the negatives come first.
"""
