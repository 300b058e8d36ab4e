"""A study's data: from a user's table to the sorted counts that every method starts from.

`Study` keeps the table. `roles` reads it, with `cells` for what each cell means, into one `Design`
and a `Curve` for each marker. A Design knows how the rows form subjects, and a Curve holds a
`Ranking`, which has the counts at each distinct score. `shapes` and `estimators` turn other tables,
and classifiers, into the table that a Study takes.

Throughout the core, m is the number of negatives and n that of positives.
"""
