"""Curves of one Study whose markers have different gaps, compared on the rows that all have."""

from collections.abc import Sequence

from .curve import Curve, design_of, ranking_of
from .design import Design


def on_shared_rows(curves: Sequence[Curve]) -> tuple[Curve, ...]:
    """Curves of different Studies, and those that have the same rows, come back as they are."""
    families: dict[Design, list[int]] = {}
    for place, curve in enumerate(curves):
        families.setdefault(design_of(curve).whole, []).append(place)
    shared = list(curves)
    for whole, places in families.items():
        designs = [design_of(curves[place]) for place in places]
        if len({design.gaps for design in designs}) == 1:
            continue
        gaps = tuple(dict.fromkeys(name for design in designs for name in design.gaps))
        names, common = tuple(curves[place].name for place in places), None
        for place in places:
            curve = curves[place]
            if (last := curve._shared.get((gaps, names))) is None:
                common = common or whole.shared_by(designs, gaps, names)
                ranking = ranking_of(curve)
                last = Curve(curve.name, ranking.within(common, ranking.design.places_of(common)))
                curve._shared = {(gaps, names): last}  # A drag asks for it again and again.
            shared[place] = last
    return tuple(shared)
