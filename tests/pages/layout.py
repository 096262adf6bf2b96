"""Holds the samples' timetables to what can be read, on a desk, on a phone and on paper."""

import io
import sys
from pathlib import Path

from driving import PHONE, chromium, sample, window
from playwright.sync_api import Page, expect
from pypdf import PdfReader

from running_daemon import Daemon, running

# The names that are wider or taller than the cell that they are in.
CUT_OFF = """() => [...document.querySelectorAll(".timetable .cell > :is(strong, small), .timetable tbody th > *")]
    .filter((it) => it.scrollWidth > it.clientWidth + 1 || it.scrollHeight > it.clientHeight + 2
        || it.getBoundingClientRect().right > it.closest("td, th").getBoundingClientRect().right + 1)
    .map((it) => it.textContent)"""


def printed(page: Page) -> str:
    """The text on paper, without its spaces, since a line may break anywhere."""
    sheets = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    return "".join("".join(it.extract_text() for it in sheets).split())


def no_name_is_cut_off(page: Page, event: str) -> None:
    for view in ["people", "places"]:
        page.goto(f"events/{event}?view={view}")
        expect(page.locator(".cell.booked").first).to_be_attached()
        assert page.evaluate(CUT_OFF) == [], (event, view)
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), (event, view)


def the_timetable_is_on_the_first_screen(phone: Page, event: str) -> None:
    phone.goto(f"events/{event}?view=people")
    expect(phone.locator(".timetable tbody tr").nth(2)).to_be_in_viewport()


def paper_has_every_day_and_says_that_it_is_a_draft(page: Page, daemon: Daemon) -> None:
    page.goto("events/spring-term?across=7")
    names = page.locator(".days span, .timetable tbody th").all_inner_texts()
    text = printed(page)
    assert "Draft" in text and "…" not in text
    assert [it for it in names if "".join(it.split()) not in text] == []
    for address, caption in [("?view=draft", "Draft"), ("", "Version1")]:
        page.goto(f"events/spring-term/print{address}")
        text = printed(page)
        assert caption in text and not [it for it in ["cost", "Optimal", "idle", "@2030"] if it in text]
        daemon.json("spring-term/publish", "POST")


def a_term_shows_its_holidays_and_make_ups(page: Page) -> None:
    page.goto("events/spring-term?across=6")
    expect(page.locator(".days th", has_text="Mon 29 Apr")).to_contain_text("Closed")
    expect(page.locator(".cell.closed").first).to_be_visible()
    page.goto("events/spring-term?view=list")
    expect(page.get_by_role("link", name="Calculus lecture 1, for Mon 29 Apr")).to_be_visible()


def main(binary: Path) -> None:
    with (
        running(binary) as daemon,
        chromium() as browser,
        window(browser, daemon.url) as desk,
        window(browser, daemon.url, **PHONE) as phone,
    ):
        for event in ["forum", "spring-term", "timetable"]:
            sample(daemon, event)
            no_name_is_cut_off(desk, event)
            no_name_is_cut_off(phone, event)
            the_timetable_is_on_the_first_screen(phone, event)
        a_term_shows_its_holidays_and_make_ups(desk)
        paper_has_every_day_and_says_that_it_is_a_draft(desk, daemon)
    print("the samples can be read on a desk, on a phone and on paper")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
