"""Curves of one Study whose markers have different gaps, compared on the rows that all have."""

from collections.abc import Sequence

from .curve import Curve, design_of, ranking_of
from .design import Design


def on_shared_rows(curves: Sequence[Curve]) -> tuple[Curve, ...]:
    """Return the curves, each cut to the rows that all those of its Study have.

    A curve that is alone in its Study, or has the same rows as the others, comes back as it is.
    """
    places_by_study: dict[Design, list[int]] = {}
    for place, curve in enumerate(curves):
        places_by_study.setdefault(design_of(curve).whole, []).append(place)
    shared = list(curves)
    for whole, places in places_by_study.items():
        designs = [design_of(curves[place]) for place in places]
        if len({design.gaps for design in designs}) == 1:
            continue
        gaps = tuple(dict.fromkeys(name for design in designs for name in design.gaps))
        names, common = tuple(curves[place].name for place in places), None
        for place in places:
            curve = curves[place]
            if (own := curve._shared.get((gaps, names))) is None:
                common = common or whole.shared_by(designs, gaps, names)
                ranking = ranking_of(curve)
                own = Curve(curve.name, ranking.within(common, ranking.design.places_of(common)))
                curve._shared = {(gaps, names): own}  # A moving control asks for it repeatedly.
            shared[place] = own
    return tuple(shared)
