"""The web page, in headless Chromium."""

import json
import os
import shutil
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

import kisetsu
from tests.support import data
from tests.support.layouts import agency_workbook
from tests.support.lists import store_old_2021

EXAMPLE = Path(__file__).parents[2] / "examples" / "synthetic_production.csv"
HOSTILE = "<img src=x onerror=alert(1)>"
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    path = (
        os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    )
    if path is None:
        pytest.skip("Chromium is not on the PATH, and CHROMIUM does not name it")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def visit(browser, server):
    """Fails a test whose page throws, opens a dialog, or asks anything of another host."""
    faults, contexts = [], []

    def open_page(view, locale="en-US", width=1280):
        size = {"width": width, "height": 900}
        contexts.append(
            browser.new_context(locale=locale, viewport=size, timezone_id="America/Adak")
        )
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on("console", lambda m: "Content Security" in m.text and faults.append(m.text))
        page.on("request", lambda r: server.url in r.url or faults.append(r.url))
        page.goto(f"{server.url}/#{view}")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


def downloaded(page, target):
    with page.expect_download() as download:
        target.click()
    return download.value.suggested_filename, Path(download.value.path()).read_bytes()


def enter(field, text):
    field.fill(text)
    field.blur()


def test_the_calendar_in_both_languages(visit):
    page = visit("calendar", "ja-JP")
    enter(page.locator("#year"), "2018")
    page.get_by_label("次の年").click()
    expect(page.locator(".day.one-off")).to_have_text(["1", "22"])
    expect(page.locator(".day.citizens")).to_have_text(["30", "2"])
    may = page.locator("#months .card").nth(4)
    expect(may).to_contain_text("平日 19 日")
    expect(may.locator("tr").nth(1).locator("td")).to_have_text(["", "", "", "1", "2", "3", "4"])
    page.locator("#language").click()
    expect(page.locator("#holiday-list")).to_contain_text("Wed, May 1Emperor's Enthronement Day")
    assert downloaded(page, page.locator("#holidays-ics"))[1].count(b"BEGIN:VEVENT") == 22
    enter(page.locator("#year"), "2030")
    expect(page.locator(".day.projected")).to_have_count(2)
    enter(page.locator("#year"), "1900")
    expect(page.get_by_role("alert")).to_contain_text("1949 to 2099")
    expect(page.locator("#months")).to_be_hidden()


def test_the_builder_gives_holi_dat_and_its_block(visit):
    page = visit("regressors")
    page.locator("input[value=td2]").check()
    fields = {
        "first": "２０１０-01",
        "last": "2018-12",
        "windowFirst": "2010-01",
        "windowLast": "2017-12",
    }
    for name, value in fields.items():
        enter(page.locator(f"#builder [name={name}]"), value)
    built = kisetsu.regressors.build(["jp-holiday", "td2"], "2010-01:2018-12", "2010-01:2017-12")
    expect(page.locator("#built tbody tr").first.locator("td")).to_have_text(
        ["2010-01", "0.125", "-4"]
    )
    expect(page.locator("#built pre")).to_have_text(built.to_text("regression"))
    expect(page.locator("#built .bar")).to_have_count(2 * 108)
    assert downloaded(page, page.get_by_text("Download holi.dat")) == (
        "holi.dat",
        built.to_text("dat").encode(),
    )

    page.locator("#builder [name=center]").select_option("none")
    expect(page.locator("#built tbody td").nth(1)).to_have_text("2")
    enter(page.locator("[name=more]"), HOSTILE)
    expect(page.get_by_role("alert")).to_contain_text("unknown regressor '<img'")
    expect(page.locator("#built")).to_be_hidden()


def test_sets_their_differences_and_their_staleness(visit, tmp_path):
    page = visit("sets")
    expect(page.locator("#set-list")).to_contain_text("Nothing is published yet")
    definition = (f"{HOSTILE}/..", "jp-holiday", "2021-01:2021-12", None, "none")
    kisetsu.sets.publish(*definition, note=HOSTILE)
    store_old_2021(tmp_path)
    page.reload()
    expect(page.locator(".badge")).to_have_text("Stale")
    latest = kisetsu.sets.publish(*definition)
    page.reload()
    expect(page.locator("#set-list h2")).to_have_text(definition[0])
    expect(page.locator(".changes tbody tr").last).to_have_text(
        "2021-10jp-holiday012021-10-11 スポーツの日 added"
    )
    assert (
        downloaded(page, page.get_by_text("holi.dat").first)[1]
        == latest.regressors.to_text("dat").encode()
    )
    page.locator("#language").click()
    expect(page.locator(".changes")).to_contain_text("スポーツの日の追加")
    page.get_by_label("比較元の版").select_option("2")
    expect(page.locator(".changes")).to_have_text("値は同じです。")
    expect(page.locator("main img")).to_have_count(0)


def test_upload_adjust_plot_and_download(visit, tmp_path):
    frame = pd.read_csv(EXAMPLE, index_col=0).set_axis([HOSTILE, "=乗用車", "食料品"], axis=1)
    frame.assign(zero=0).to_csv(tmp_path / "table.csv", encoding="cp932")
    kisetsu.sets.publish("shared", ["td2", "jp-holiday"], "2016-01:2028-12")
    page = visit("adjust")
    page.locator("[name=file]").set_input_files(tmp_path / "table.csv")
    page.locator("[name=preset]").select_option("tokyo")
    page.locator("[name=set]").select_option("shared@1")
    page.locator("#upload button").click()
    expect(page.locator("#series option")).to_have_text(list(frame), timeout=120_000)
    expect(page.locator("#adjusted")).to_contain_text("Not adjusted: zero — 2016-01 is 0")
    page.locator("#series").select_option("1")
    expect(page.locator(".facts")).to_contain_text("LS2020.Apr")
    expect(page.locator("#adjusted path")).to_have_count(6)

    expected = kisetsu.adjust(frame["=乗用車"], preset="tokyo", regressors="set:shared@1")
    name, content = downloaded(page, page.locator("#save-all"))
    rows = [
        line.split(",") for line in content.decode().splitlines() if line.startswith("'=乗用車")
    ]
    assert (name, content[:3]) == ("adjusted.csv", b"\xef\xbb\xbf")
    assert [float(row[3]) for row in rows] == expected.adjusted.tolist()
    assert (
        kisetsu.Spec.from_dict(json.loads(downloaded(page, page.locator("#save-spec"))[1]))
        == expected.spec
    )

    (tmp_path / "table.csv").write_text("a;b", encoding="ascii")
    page.locator("[name=file]").set_input_files(tmp_path / "table.csv")
    page.locator("#upload button").click()
    expect(page.get_by_role("alert")).to_contain_text("there are no periods")
    expect(page.locator("#adjusted path")).to_have_count(0)


def test_a_workbook_asks_for_its_sheet_and_shows_its_notes(visit, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(agency_workbook(data.synthetic(48, "2018-01")))
    page = visit("adjust", locale="ja-JP")
    page.locator("[name=file]").set_input_files(tmp_path / "book.xlsx")
    page.locator("[name=preset]").select_option("x11")
    page.locator("#upload button").click()
    page.locator("[name=sheet]").select_option("生産", timeout=60_000)
    expect(page.locator("#adjusted")).to_contain_text("「シート」を選んで")
    page.locator("#upload button").click()
    expect(page.locator("#series option")).to_have_text(["007 鉱工業", "010 鉄鋼"], timeout=120_000)
    expect(page.locator("#notes")).to_contain_text("preliminary: 2021-12")
    page.locator("[name=file]").set_input_files(EXAMPLE)
    expect(page.locator("[name=sheet]")).to_have_count(0)


@pytest.mark.parametrize("view", ["calendar", "regressors", "sets", "adjust"])
def test_nothing_overflows_a_phone(visit, view):
    kisetsu.sets.publish("shared", "td7", "2016-01:2028-12")
    page = visit(view, "ja-JP", width=380)
    page.wait_for_load_state("networkidle")
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
