"""From the user's file to a report."""

import pytest
from playwright.sync_api import expect

import roc_widgets as rw

from ..data import curves
from .driver import Screen, shows

pytestmark = pytest.mark.browser

ASSAYS = rw.datasets.assays()
SMALL = "ill\tscore\n0\t1\n0\t3\n1\t2\n1\t4\n"


@pytest.fixture(scope="module")
def screen(browser, voila):
    opened = Screen(browser, voila.url).settle()
    yield opened
    assert (opened.outside, opened.errors) == ([], [])
    opened.close()


def test_upload_choose_move_and_download(screen, tmp_path):
    table = ASSAYS.data.replace({"disease": {0: "gesund", 1: "krank"}})
    table = table.rename(columns={"gamma": "Größe"})
    text = table.to_csv(sep=";", decimal=",", index_label="Patient ID", lineterminator="\r\n")
    screen.data().upload("Labor.csv", text.encode("cp1252"))
    expect(screen[".roc-preview"]).to_contain_text("240 rows")
    expect(screen[".roc-data"]).to_contain_text("The comma is the decimal mark")
    expect(screen[".roc-markers input:checked"]).to_have_count(3)
    screen[".roc-positive"].get_by_label("krank (120)").check()
    screen[".roc-markers"].get_by_label("beta").uncheck()
    screen.press("Show the curves")
    expect(screen[".roc-title"]).to_contain_text(
        "Labor.csv 120 with the condition (disease = krank)"
    )
    screen.type_range(".roc-fpr-range", 0.1, 0.4)
    a, _, b = curves(ASSAYS)
    shows(screen, ".roc-partial-auc", rw.compare_auc(a, b, fpr=(0.1, 0.4)).estimate, 4)
    on_screen = screen.settle()[".roc-results .roc-value"].all_inner_texts()

    screen.press("Export").type(screen.field("Report title"), "Größe <b>")
    screen.download("HTML report", tmp_path / "report.html")
    report = Screen(screen.page.context.browser, (tmp_path / "report.html").as_uri())
    expect(report.page.locator("h1")).to_have_text("Größe <b>")
    expect(report.page.locator("figure svg").first).to_be_visible()
    printed = report.page.inner_text("body")
    assert [
        number for number in on_screen if " ".join(number.removeprefix("± ").split()) not in printed
    ] == []
    assert not report.outside
    report.page.close()
    for label, start in (
        ("TIFF", b"II*"),
        ("Excel", b"PK"),
        ("Cutoffs CSV", b"\xef\xbb\xbfcurve"),
    ):
        assert screen.download(label, tmp_path / "file").startswith(start)
    screen.page.context.grant_permissions(["clipboard-read"])
    screen.press("Copy the tables")
    pasted = screen.page.evaluate(
        "async () => (await (await navigator.clipboard.read())[0].getType('text/html')).text()"
    )
    assert ("border-top" in pasted, on_screen[0] in pasted) == (True, True)
    expect(screen.root.get_by_alt_text("The figure as it is saved")).to_be_visible()
    assert screen.faults() == []
    kept = screen.download("Save the analysis", tmp_path / "file")
    screen.melanoma().type_range(".roc-fpr-range", 0, 0.2)
    screen.data().upload("analysis.zip", kept)
    expect(screen[".roc-title"]).to_contain_text("Labor.csv 120 with the condition")
    assert screen.settle()[".roc-results .roc-value"].all_inner_texts() == on_screen
    screen.press("Python code")
    expect(screen[".roc-script"]).to_contain_text("fpr=(0.1, 0.4)")


def test_a_broken_file_and_an_oversize_one_are_each_followed_by_a_good_one(screen, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(201 * 2**20)
    status, title = screen[".roc-data .roc-status"], screen[".roc-title b"]
    screen.data()
    before = title.inner_text()
    screen.upload("broken.xlsx", b"PK\x03\x04 not really")
    expect(status).to_contain_text("broken.xlsx: The workbook is damaged")
    expect(title).to_have_text(before)
    screen.upload("good.csv", SMALL.encode())
    expect(title).to_have_text("good.csv")
    screen[".roc-upload input"].set_input_files(tmp_path / "huge.csv")
    expect(status).to_contain_text("the limit is 200 MB")
    expect(title).to_have_text("good.csv")
    for event, holder, name in (
        ("paste", "textarea", "pasted data"),
        ("drop", "span", "dropped.txt"),
    ):
        screen[f".roc-upload {holder}"].evaluate(
            """(target, [type, text]) => {
                const data = new DataTransfer();
                data.setData("text/plain", text);
                data.items.add(new File([text], "dropped.txt"));
                const Kind = type === "drop" ? DragEvent : ClipboardEvent;
                target.dispatchEvent(
                    new Kind(type, { bubbles: true, clipboardData: data, dataTransfer: data })
                );
            }""",
            [event, SMALL],
        )
        expect(title).to_have_text(name)
    expect(screen[".roc-auc"]).to_contain_text("0.750")
