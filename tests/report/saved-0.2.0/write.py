"""Wrote the files in this folder, under release 0.2.0, which could open none of them again.

Run it in this folder, with that release first on PYTHONPATH.
"""

import pandas as pd

import roc_widgets as rw

WINTER, SUMMER = "2026-01-15 09:00", "2026-07-15 09:00"
# All rows: 13 of the 16 pairs are in order by a, and 8 by b.
# In winter, a has 3 of 4 and b has 2. In summer, a has all 4.
TABLE = pd.DataFrame(
    {
        "ill": [0, 0, 1, 1, 0, 0, 1, 1],
        "a": [1, 3, 2, 8, 4, 5, 6, 7],
        "b": [5, 2, 1, 6, 3, 8, 4, 7],
    }
)


def seen_in(zone):
    return TABLE.assign(seen=pd.to_datetime([WINTER] * 4 + [SUMMER] * 4).tz_localize(zone))


def save(name, data, **keywords):
    explorer = rw.explore(data, n_permutations=9, band=None, **keywords)
    explorer.save(f"{name}.zip")
    explorer.close()


if __name__ == "__main__":
    york, berlin = seen_in("America/New_York"), seen_in("Europe/Berlin")
    save("unused-zoned-dates", rw.Study(york, "ill", ["a", "b"]))
    save("where-zoned-date", rw.Study(berlin, "ill", ["a", "b"], where={"seen": berlin.seen[0]}))
    save("groups-by-zoned-date", rw.Study(york, "ill", "a"), group="seen", group_a=york.seen[7])
    names = [("outcome", ""), ("level", 1), ("level", 2)]
    levels = TABLE.set_axis(pd.MultiIndex.from_tuples(names), axis=1)
    save("tuple-names", rw.Study(levels, "outcome", names[1:]), directions={names[2]: "lower"})
    staged = rw.Study(
        TABLE.assign(ill=[0, 0, 1, 1, 0, 0, 2, 2], half=[1] * 4 + [2] * 4),
        "ill",
        "a",
        positive=[1, 2],
    )
    save("part-without-a-label", staged.split("half")[2])
