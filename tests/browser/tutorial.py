"""The steps of docs/tutorial.md, as a reader takes them on the dashboard."""

from playwright.sync_api import expect

from ..data import ROOT

FILE = ROOT / "docs/files/simulated-assays.csv"


def follow(screen, reached):
    """Take each step up to the download. `reached(name)` is called where there is a picture."""
    screen.data().upload(FILE.name, FILE.read_bytes())
    expect(screen[".roc-title"]).to_contain_text(FILE.name)
    screen.settle()
    reached("open")

    screen.press("Show the curves")
    screen.type_range(".roc-fpr-range", 0, 0.1)
    expect(screen[".roc-partial-auc"]).to_contain_text("0.0609")
    screen.settle()
    reached("compare")

    screen.tab("Cutoffs")
    screen.type(screen.field("new ≥"), 35)
    screen.type(screen.field("standard ≥"), 95)
    expect(screen[".roc-at-cutoffs"]).to_contain_text("Sensitivity")
    screen.settle()
    reached("cutoffs")

    screen.press("Export")
    screen.choose("Primary analysis", "Partial AUC over false positive rates of 0 to 0.1")
    screen.type(screen.field("Condition"), "the disease")
    screen.field("Difference in AUC").check()
    expect(screen[".roc-drawer:visible"]).to_contain_text("DeLong's test")
    expect(screen[".roc-drawer:visible"]).to_contain_text("without the disease")
    screen.settle()
    reached("export")
