"""The ways to make a Study from data of another shape: its `from_` methods."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, Self

from ..support.errors import DataError
from ..support.options import check_choice
from .averaged_roles import AveragedRoles
from .cells.columns import as_frame
from .cells.meaning import Meaning
from .cells.truth import Classes
from .estimators.cross_validation import Predictions, groups_as_strata, predictions_of
from .estimators.multiclass import class_predictions, has_several_classes
from .estimators.table import grouping_table, table_of_predictions
from .exclusions import Source
from .roles import Directions, Missing, Roles
from .shapes.arrays import table_of_arrays
from .shapes.long_form import side_by_side
from .shapes.matrices import MatrixTable, table_of_class_scores, table_of_runs
from .shapes.reshape import (
    CLASS,
    COUNT,
    RATING,
    grades_of_ratings,
    ragged_frame,
    table_of_classes,
    unfolded,
)
from .strata import fold_curves

ByColumn = Mapping[Any, Any] | None


class Constructors:
    """Each puts its data in a table with a row for each subject, and makes the Study of that."""

    if TYPE_CHECKING:

        def __init__(self, *arguments: Any, **options: Any) -> None: ...

        def _made_from(self, source: Source | None, label: str = "", **about: Any) -> Self: ...

        @classmethod
        def _of_roles(cls, data: Any, roles: Roles, name: str) -> Self: ...

        def __getitem__(self, marker: Hashable) -> Any: ...

        def __iter__(self) -> Iterator[Hashable]: ...

    @classmethod
    def from_arrays(
        cls,
        y_true: Any,
        scores: Any,
        *,
        positive: object = None,
        negative: object = None,
        direction: Directions = "higher",
        count: Any = None,
        subject: Any = None,
        reader: Any = None,
        weight: Any = None,
        fold: Any = None,
        stratum: Any = None,
        psu: Any = None,
        missing: Missing = "complete",
        name: str = "",
    ) -> Self:
        """Make a Study from arrays that are matched by position.

        Parameters
        ----------
        y_true : array_like
            The true status.
        scores : array_like, dict or DataFrame
            An array for each marker, by name; or just one, which is called "score" unless it has a
            name.
        positive, negative : label, list or str, optional
            Who is in each class, as in `Study`.
        direction : {"higher", "lower"} or dict, default "higher"
            Which scores point to the condition, for all markers or by marker.
        count, subject, reader, weight, fold, stratum, psu : array_like, optional
            As in `Study`, but the values themselves.
        missing : {"complete", "available"}, default "complete"
            What becomes of a row that lacks a score, as in `Study`.
        name : str, optional
            A title for the explorer.

        Returns
        -------
        Study
            With a marker for each array of scores.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> rw.Study.from_arrays([0, 0, 1, 1], {"old": [1, 3, 2, 4], "new": [1, 2, 3, 4]}).markers
        ('old', 'new')
        """
        columns, markers, roles = table_of_arrays(
            scores,
            truth=y_true,
            count=count,
            subject=subject,
            reader=reader,
            weight=weight,
            fold=fold,
            stratum=stratum,
            psu=psu,
        )
        return cls(
            columns,
            markers=markers,
            **roles,
            positive=positive,
            negative=negative,
            direction=direction,
            missing=missing,
            name=name,
        )

    @classmethod
    def from_long(
        cls,
        data: Any,
        *,
        truth: Hashable,
        score: Hashable,
        marker: Hashable,
        subject: Hashable | None = None,
        reader: Hashable | None = None,
        unit: Hashable | None = None,
        weight: Hashable | None = None,
        fold: Hashable | list[Hashable] | None = None,
        positive: object = None,
        negative: object = None,
        direction: Directions = "higher",
        missing: Missing = "complete",
        missing_codes: Any = None,
        grades: ByColumn = None,
        tie_limits: bool = False,
        where: ByColumn = None,
        name: str = "",
    ) -> Self:
        """Make a Study from one row per reading.

        A repeated reading, or a truth that differs between readings, is an error.

        Parameters
        ----------
        data : DataFrame or dict
            The readings.
        truth, score : column name
            The true status, and the reading's score.
        marker : column name
            Which marker was read. Its values name the curves.
        subject : column name, optional
            Whose reading it is. Without it, every marker must list the same subjects in the same
            order, as stacked predictions do.
        reader : column name, optional
            Who gave the score.
        unit : column name, optional
            What tells a subject's several lesions or the like apart.
        weight, fold : column name, optional
            As in `Study`. A subject's must be the same under every marker.
        positive, negative : label, list or str, optional
            Who is in each class, as in `Study`.
        direction : {"higher", "lower"} or dict, default "higher"
            Which scores point to the condition, for all markers or by marker.
        missing : {"complete", "available"}, default "complete"
            What becomes of a row that lacks a score, as in `Study`.
        missing_codes, grades, tie_limits, where : optional
            As in `Study`, for the columns of this table.
        name : str, optional
            A title for the explorer.

        Returns
        -------
        Study
            Its `data` has the readings side by side, with a column for each marker.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> table = {
        ...     "id": [1, 1, 2, 2],
        ...     "ill": [0, 0, 1, 1],
        ...     "scan": ["CT", "MRI", "CT", "MRI"],
        ...     "rating": [2, 1, 4, 5],
        ... }
        >>> study = rw.Study.from_long(
        ...     table, truth="ill", score="rating", marker="scan", subject="id"
        ... )
        >>> study.markers
        ('CT', 'MRI')
        """
        data = as_frame(data)
        meaning = Meaning.of(data, missing_codes, grades, tie_limits)
        wide = side_by_side(
            data,
            meaning,
            truth=truth,
            score=score,
            marker=marker,
            subject=subject,
            reader=reader,
            unit=unit,
            weight=weight,
            fold=fold,
            negative=negative,
            where=where,
            complete=missing == "complete",
        )
        study = cls(
            wide.table,
            truth,
            wide.markers,
            positive=positive,
            negative=negative,
            direction=direction,
            subject=wide.subject,
            reader=reader,
            weight=weight,
            fold=fold,
            missing=missing,
            **meaning.spread(data, score, wide.markers),
            name=name,
        )
        return study._made_from(wide.source, notes=wide.notes, titles=wide.titles)

    @classmethod
    def from_columns(
        cls,
        data: Any,
        *,
        positive: object,
        negative: object = None,
        direction: Directions = "higher",
        missing: Missing = "complete",
        missing_codes: Any = None,
        grades: ByColumn = None,
        tie_limits: bool = False,
        name: str = "",
    ) -> Self:
        """Make a Study from a column of scores for each class, of any lengths.

        Parameters
        ----------
        data : DataFrame or dict
            The columns.
        positive : column name or list
            The positives' columns.
        negative : column name or list, optional
            The negatives' columns; by default, all others.
        direction : {"higher", "lower"} or dict, default "higher"
            Which scores point to the condition, for all markers or by marker.
        missing : {"complete", "available"}, default "complete"
            What becomes of a row that lacks a score, as in `Study`.
        missing_codes, grades, tie_limits : optional
            As in `Study`.
        name : str, optional
            A title for the explorer.

        Returns
        -------
        Study
            Its marker is called "score". Columns such as "Cases CRP" and "Controls CRP" give a
            marker for each ending, with ``positive="Cases"`` and ``negative="Controls"``.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> table = {"Controls": [1, 3, 0], "Patients": [2, 4]}
        >>> rw.Study.from_columns(table, positive="Patients")["score"].n_negative
        3
        """
        data = ragged_frame(data)
        table, negative = table_of_classes(data, positive, negative)
        study = cls(
            table,
            CLASS,
            table.columns[1:],
            positive=positive,
            negative=negative,
            direction=direction,
            missing=missing,
            missing_codes=missing_codes,
            grades=grades,
            tie_limits=tie_limits,
            name=name,
        )
        return study._made_from(Source(len(data), [], "Subjects in those columns"))

    @classmethod
    def from_counts(
        cls,
        data: Any,
        *,
        positive: object = None,
        negative: object = None,
        classes: Literal["rows", "columns"] = "rows",
        direction: Directions = "higher",
        grades: ByColumn = None,
        name: str = "",
    ) -> Self:
        """Make a Study from a printed table of counts, by class and rating.

        Parameters
        ----------
        data : DataFrame or dict
            The counts. The rows are named in the first column, or in a labelled index. Totals are
            left out.
        positive, negative : label, list or str, optional
            Who is in each class, as in `Study`.
        classes : {"rows", "columns"}, default "rows"
            Whether the rows or the columns are the classes.
        direction : {"higher", "lower"} or dict, default "higher"
            Which scores point to the condition, for all markers or by marker.
        grades : dict, optional
            ``{"rating": [...]}`` sets the ratings' order. By default they rise by their numbers or
            words, or else as printed.
        name : str, optional
            A title for the explorer.

        Returns
        -------
        Study
            Its marker is called "rating".

        Examples
        --------
        >>> import roc_widgets as rw
        >>> table = {"truth": ["well", "ill"], "negative": [45, 10], "positive": [5, 40]}
        >>> rw.Study.from_counts(table, positive="ill")["rating"].tpr.tolist()
        [0.0, 0.8, 1.0]
        """
        check_choice(classes, "classes", "rows", "columns")
        data = as_frame(data)
        table = unfolded(data, classes)
        study = cls(
            table,
            CLASS,
            RATING,
            positive=positive,
            negative=negative,
            direction=direction,
            count=COUNT,
            missing_codes=[],
            grades=grades_of_ratings(table) if grades is None else grades,
            name=name,
        )
        return study._made_from(Source(len(data), [], "Counted in the table"))

    @classmethod
    def from_multiclass(
        cls,
        y: Any,
        scores: Any,
        *,
        classes: Any = None,
        count: Any = None,
        subject: Any = None,
        weight: Any = None,
        fold: Any = None,
        by: Any = None,
        name: str = "",
    ) -> Self:
        """Make a Study of macro-averaged curves, from scores for several classes or labels.

        Parameters
        ----------
        y : array_like
            Each subject's class. Or, if a subject can have several labels, a matrix of 0 and 1
            with a column for each label.
        scores : dict or array_like
            By model, a matrix with a row for each subject and a column for each class, as from
            ``predict_proba``. A higher score points to that class.
        classes : list, optional
            The class of each column, such as a model's ``classes_``. By default the labels of `y`,
            sorted. A subject of any other class is a negative for all of these.
        count, subject, weight, fold : array_like, optional
            As in `Study`, but the values themselves.
        by : DataFrame, dict or Series, optional
            Further columns to keep, for `subgroup_analysis` and `split`.
        name : str, optional
            A title for the explorer.

        Returns
        -------
        Study
            With a marker for each model. Its curve is the vertical mean of the curves of each class
            against the rest, and its AUC the mean of theirs.

        See Also
        --------
        auc_by_class : The AUCs behind the mean.
        Study.of_class : One class, for cutoffs, bands and tests of whole curves.

        Notes
        -----
        The AUC is scikit-learn's ``roc_auc_score(multi_class="ovr", average="macro")``. A subject's
        influence values are averaged over the classes, so intervals and comparisons allow for the
        same subjects being in every class's curve. A row that lacks any score is left out.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> y = ["a", "a", "b", "b", "c", "c"]
        >>> scores = [[8, 1, 1], [3, 4, 3], [4, 5, 1], [1, 7, 2], [2, 2, 6], [1, 6, 3]]
        >>> study = rw.Study.from_multiclass(y, {"model": scores})
        >>> print(study["model"])
        <Curve 'model': higher is positive, 6 subjects; each of 3 classes against the rest, area 0.896>
        """  # noqa: E501
        roles = {"count": count, "subject": subject, "weight": weight, "fold": fold}
        return cls._from_matrices(table_of_class_scores(y, scores, classes, by, **roles), name)

    @classmethod
    def from_runs(
        cls,
        y: Any,
        scores: Any,
        *,
        positive: object = None,
        negative: object = None,
        count: Any = None,
        subject: Any = None,
        weight: Any = None,
        by: Any = None,
        name: str = "",
    ) -> Self:
        """Make a Study of models that were each trained several times, and tested on one set.

        Parameters
        ----------
        y : array_like
            The true status.
        scores : dict or array_like
            By model, a matrix with a row for each training run and a column for each subject. A
            model needs two or more runs, and models may differ in their number.
        positive, negative : label, list or str, optional
            Who is in each class, as in `Study`.
        count, subject, weight : array_like, optional
            As in `Study`, but the values themselves.
        by : DataFrame, dict or Series, optional
            Further columns to keep, for `split`.
        name : str, optional
            A title for the explorer.

        Returns
        -------
        Study
            With a marker for each model. Its curve is the vertical mean of its runs' curves, and
            its AUC the mean of theirs.

        See Also
        --------
        compare_folds : For a learning method on new training data.

        Notes
        -----
        Intervals and tests are about a new run on new subjects. They follow Obuchowski and
        Rockette's model, with the runs as a random factor that is nested in the models (Hillis
        2014), and Student's t. The runs of two models are not paired. A row that lacks any score
        is left out.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> runs = [[1, 3, 2, 4], [1, 2, 3, 4]]
        >>> rw.Study.from_runs([0, 0, 1, 1], {"network": runs})["network"].tpr[:2].tolist()
        [0.0, 0.75]
        """
        table = table_of_runs(y, scores, by, count=count, subject=subject, weight=weight)
        return cls._from_matrices(table, name, (positive, negative))

    @classmethod
    def _from_matrices(
        cls, table: MatrixTable, name: str, classes: tuple[object, object] = (None, None)
    ) -> Self:
        """Return the Study of a table with several columns of scores for each model."""
        data, roles, columns, labels, marks = table
        averaged = {"labels": labels, "label_columns": marks}
        return cls._of_roles(
            data, AveragedRoles.for_table(data, roles, columns, classes, **averaged), name
        )

    @classmethod
    def from_estimators(
        cls,
        estimators: Any,
        X: Any,  # noqa: N803 - scikit-learn's name
        y: Any,
        *,
        positive: object = None,
        negative: object = None,
        count: Any = None,
        subject: Any = None,
        weight: Any = None,
        cv: Any = None,
        groups: Any = None,
        by: Any = None,
        response_method: str | list[str] = "auto",
        progress: Callable[[int, int], object] | None = None,
        missing: Missing = "complete",
        name: str = "",
    ) -> Self:
        """Make a Study from classifiers: by cross-validation, or fitted ones on a test set.

        Parameters
        ----------
        estimators : classifier, list or dict
            Classifiers, pipelines or searches that follow scikit-learn's conventions. A dict names
            them; otherwise their classes do. An outlier detector serves too: its inliers are those
            with the greater of the two labels.
        X : array_like or DataFrame
            The features. Without `cv`, of subjects that the classifiers were not fitted to.
        y : array_like
            Their true status.
        positive, negative : label, list or str, optional
            Who is in each class, as in `Study`. Without them, a `y` of three or more classes, or a
            matrix of labels, gives macro-averaged curves as `from_multiclass` does.
        count, subject, weight : array_like, optional
            As in `Study`, but the values themselves. They play no part in the fitting.
        cv : int, splitter or iterable of splits, optional
            As in scikit-learn, which it needs. A clone of each classifier is fitted for each
            split, and the Study has the test folds' scores.
        groups : array_like, optional
            As in scikit-learn: for a splitter that keeps groups together. They become clusters,
            unless a fold is a single group, such as one site. Its rows are then the subjects.
        by : list, DataFrame, dict or Series, optional
            Columns to keep for `subgroup_analysis` and `split`: names of columns of `X`, or the
            values themselves. They play no part in the fitting.
        response_method : str or list of str, default "auto"
            "predict_proba", "decision_function" or "predict_log_proba"; or several, of which a
            classifier's first is used.
        progress : callable, optional
            Called with (done, total) after each fit; False stops it. By default, a run that takes
            over a second shows a line in a notebook or terminal.
        missing : {"complete", "available"}, default "complete"
            What becomes of a row that lacks a score, as in `Study`.
        name : str, optional
            A title for the explorer.

        Returns
        -------
        Study
            With a marker for each classifier.

        Notes
        -----
        By default the scores are the positive class's ``predict_proba``, or else its
        ``decision_function``. Where probabilities round to 0 or 1, and so tie subjects whom the
        model tells apart, their last digits are changed to keep the order of its log odds, and
        every result says so. Scores and cutoffs are still probabilities. With several positive
        labels, or a rule, the score is the sum of those labels' probabilities. With `cv`, a truth
        that is a measurement is cut by the rule before the models are fitted.

        Examples
        --------
        >>> import roc_widgets as rw
        >>> from sklearn.naive_bayes import GaussianNB
        >>> train, test = rw.simulate(rng=0).data, rw.simulate(rng=1).data
        >>> model = GaussianNB().fit(train[["a", "b"]], train["truth"])
        >>> rw.Study.from_estimators({"bayes": model}, test[["a", "b"]], test["truth"]).markers
        ('bayes',)
        >>> study = rw.Study.from_estimators(GaussianNB(), test[["a", "b"]], test["truth"], cv=5)
        >>> study.data["fold"].nunique()
        5
        """
        if groups is not None and subject is not None:
            raise DataError("Give either groups= or subject=: groups become the subjects.")
        kept = grouping_table(by, X)
        if positive is None and negative is None and has_several_classes(y):
            given = {"count": count, "subject": subject, "weight": weight}
            how = response_method, cv, groups, progress
            predicted = class_predictions(estimators, X, y, given, kept, *how)
            return cls.from_multiclass(**predicted, name=name)
        classes = Classes.of(as_frame({"y": y})["y"], positive, negative)
        roles = {"y_true": y, "count": count, "subject": subject, "weight": weight}
        found = predictions_of(estimators, X, roles, classes, response_method, cv, groups, progress)
        options = {"positive": classes.positive.given, "negative": negative, "missing": missing}
        if groups is not None and (by_group := groups_as_strata(found)):
            study = cls._from_predictions(by_group, kept, name=name, **options)
            if all(fold_curves(study[marker]) for marker in study):  # Or else they are pooled.
                return study
        return cls._from_predictions(found, kept, name=name, **options)

    @classmethod
    def _from_predictions(cls, found: Predictions, kept: Any, **options: Any) -> Self:
        """Return the Study of some classifiers' predictions."""
        data, markers, roles = table_of_predictions(found, kept)
        study = cls(data, markers=markers, **roles, **options)
        return study._made_from(None, notes=found.notes)
