"""A day at the help desk in headless Chromium, through a proxy with TLS, a path and latency."""

import json
import random
import re
import sys
import time
from pathlib import Path
from typing import Any

from driving import SAMPLES, apply, box, chromium, follow, press, tab, window
from playwright.sync_api import Locator, Page, expect
from proxy import proxying

from running_daemon import Daemon, running

TOKEN = "a token for this test"
SEARCH = {"patience": "200ms"}

# Twelve slots a day are too many for one screen to have both days.
FORUM: dict[str, Any] = {
    "name": "Forum",
    "timezone": "UTC",
    "search": SEARCH,
    "slots": [{"dates": "2030-03-12..2030-03-13", "from": "09:00", "to": "15:00", "minutes": 30}],
    "places": [{"name": "Table", "count": 2}],
    "weights": {"idle_period": 0},
    "people": ["Ana", "Ben", "Cy", "Di", "Garbí Textiles", "Eve"],
    "meetings": [
        {"people": ["Ana", "Ben"], "within": [1, 2, 3, 4, 5, 6]},
        {"people": ["Ana", "Cy"], "within": [1, 2, 3, 4, 5, 6]},
        {"people": ["Cy", "Di"], "title": "Review", "within": [7, 8, 9, 10]},
        {"people": ["Garbí Textiles", "Eve"], "slot": 20},
    ],
}

# eBay and Acme each have one meeting too many.
CROWDED = {
    "search": SEARCH,
    "slots": {"days": 1, "per_day": 2},
    "meetings": [{"id": 101 + it, "people": [["eBay", "Acme"][it % 2], f"Guest {it}"]} for it in range(6)],
}


def booking(daemon: Daemon, meeting: str) -> dict[str, Any]:
    found: dict[str, Any] = next(it for it in daemon.json("forum/published")["meetings"] if it["id"] == meeting)
    return found


def cell(desk: Page, meeting: str) -> Locator:
    return desk.locator(f".timetable [data-id='{meeting}']").first


def signing_in_leads_to_the_page_that_was_asked_for(desk: Page) -> None:
    desk.goto("sign-in")
    expect(desk.get_by_label("token")).to_be_visible()
    desk.goto("events/forum/people?q=ana")
    for token, heading in [("a guess", "That is not the token"), (TOKEN, "Links for a mail merge")]:
        desk.get_by_label("token").fill(token)
        desk.keyboard.press("Enter")
        expect(desk.get_by_text(heading)).to_be_visible()
    expect(desk.locator(".ledger strong")).to_have_text(["Ana"])


def a_signed_out_action_asks_to_sign_in(desk: Page, daemon: Daemon) -> None:
    desk.goto("events/forum/versions")
    desk.get_by_role("button", name="Publish").click()
    desk.context.clear_cookies()
    with desk.expect_navigation():
        desk.get_by_role("dialog").get_by_role("button", name="Publish").click()
    desk.get_by_label("token").fill(TOKEN)
    desk.keyboard.press("Enter")
    expect(desk.get_by_text("Nothing is published yet")).to_be_visible()
    assert daemon.json("forum")["published"] is None
    press(desk, "Publish")
    expect(desk.get_by_text("Version 1 published")).to_be_visible()


def no_search_or_change_of_day_is_lost_to_a_poll(desk: Page) -> None:
    desk.goto("events/forum")
    rng = random.Random(1)
    for name in ["Ben", "Di", "Eve"] * 6:
        time.sleep(rng.random())
        desk.get_by_role("searchbox").fill(name)
        expect(desk.get_by_role("rowheader")).to_have_text([name], timeout=3000)
    desk.get_by_role("searchbox").fill("textiles garbi")
    expect(desk.get_by_role("rowheader")).to_have_text(["Garbí Textiles"])
    expect(desk.locator(".days th")).to_have_text(["Wed 13 Mar 2030"])
    expect(desk.get_by_label("Days shown")).to_have_value("2")
    for day in ["Tue 12 Mar 2030", "Wed 13 Mar 2030"] * 4:
        time.sleep(rng.random())
        desk.get_by_label("Days shown").select_option(label=day)
        expect(desk.locator(".days th")).to_have_text([day], timeout=3000)


def a_revoked_link_is_never_copied(desk: Page, daemon: Daemon) -> None:
    desk.goto("events/forum/person?name=Ana")
    for _ in range(3):
        desk.evaluate("navigator.clipboard.writeText('')")
        press(desk, "Revoke")
        desk.get_by_role("button", name="Copy link").click()
        expect(desk.locator("#toast")).to_have_text("Copied.")
        assert desk.evaluate("navigator.clipboard.readText()") == daemon.json("forum/people/Ana/link")["link"]
        desk.reload()
    elsewhere = daemon.json("forum/people/Ana/link", "DELETE")["link"]
    expect(desk.get_by_role("button", name="Copy link")).to_have_attribute("data-copy", elsewhere)


def a_meeting_moves_to_an_option_and_back(desk: Page, daemon: Daemon) -> None:
    before, other = booking(daemon, "Ana + Ben"), booking(daemon, "Ana + Cy")
    desk.goto("events/forum")
    cell(desk, "Ana + Ben").click()
    expect(desk.locator(".task .names a")).to_have_text(["Ana", "Ben"])
    expect(desk.locator(".reasons")).to_contain_text("It must be within")
    desk.locator("#options > li", has_text="Ana, Cy").get_by_role("link", name="Move here").click()
    expect(desk.locator(".task .verdict")).to_have_text("2 meetings moved")
    shown = desk.locator(".changes").inner_text()
    apply(desk, "as version 2")
    expect(desk.locator(".task .names a")).to_have_text(["Ana", "Ben", "Cy"])
    assert desk.locator(".changes").inner_text() == shown
    assert booking(daemon, "Ana + Ben")["slot"] == other["slot"]

    follow(desk, "Ana, Ben")
    expect(desk.get_by_role("link", name="Version 2")).to_be_visible()
    tab(desk, "Edits")
    follow(desk, "Undo")
    apply(desk, "as version 3")
    assert (booking(daemon, "Ana + Ben"), booking(daemon, "Ana + Cy")) == (before, other)


def a_meeting_is_dragged_and_moved_by_keys(desk: Page, daemon: Daemon) -> None:
    before = booking(daemon, "Cy + Di")
    slot, place = 7 if before["slot"] != 7 else 8, "Table 1" if before["place"] != "Table 1" else "Table 2"
    desk.goto("events/forum?view=places")
    row = desk.locator(f"tr[data-place='{place}']")
    column, frame = desk.locator(f"th[data-slot='{slot}']").bounding_box(), row.bounding_box()
    assert column and frame
    cell(desk, "Cy + Di").drag_to(row, target_position={"x": column["x"] - frame["x"] + 20, "y": 20})
    apply(desk, "It is published")
    assert [booking(daemon, "Cy + Di")[it] for it in ("slot", "place")] == [slot, place]

    desk.goto("events/forum")
    cell(desk, "Cy + Di").focus()
    for key in ["Space", "ArrowLeft", "Escape", "Space", "ArrowRight", "ArrowRight", "Enter"]:
        desk.keyboard.press(key)
    apply(desk, "It is published")
    assert booking(daemon, "Cy + Di")["slot"] == slot + 2

    desk.goto("events/forum/meeting?id=Cy+%2B+Di")
    desk.get_by_label("Time").select_option("1")
    desk.get_by_role("button", name="Preview").click()
    expect(desk.get_by_role("alert")).to_contain_text("it must be within")


def someone_walks_in_and_their_meeting_is_cancelled_again(desk: Page, daemon: Daemon) -> None:
    follow(desk, "Add")
    desk.get_by_label("Name").fill("Zoe")
    desk.keyboard.press("Enter")
    apply(desk, "agenda changes")
    follow(desk, "Add a meeting for them")
    desk.get_by_label("Person 2").fill("Eve")
    desk.get_by_label("Title").fill("In/out")
    desk.keyboard.press("Enter")
    expect(desk.locator(".task .verdict")).to_have_text("1 meeting added")
    apply(desk, "It is published")
    follow(desk, "In/out: Zoe, Eve")
    follow(desk, "Cancel it")
    apply(desk, "It is published")
    expect(desk.locator(".changes")).to_contain_text("It was cancelled at the desk")
    assert len(daemon.json("forum/published")["meetings"]) == 4


def a_what_if_erases_no_mark_and_applies_nothing_that_it_did_not_show(desk: Page, daemon: Daemon) -> None:
    marks, slot = "forum/people/Ben/availability", booking(daemon, "Ana + Ben")["slot"]
    desk.goto("events/forum/person?name=Ben")
    box(desk, slot).click()
    desk.get_by_role("button", name="Show what would change").click()
    expect(desk.locator("#what-if .verdict")).to_have_text("1 meeting moved")
    # Meanwhile Ben rules out every other time of that meeting.
    daemon.json(marks, "PUT", {"unavailable": [it for it in range(1, 7) if it != slot]})
    desk.get_by_role("button", name="Apply").click()
    expect(desk.get_by_role("alert")).to_contain_text("Nothing was done")
    expect(desk.locator("#what-if .verdict")).to_have_text("1 meeting cancelled")
    # This one changes nothing that the page has shown.
    daemon.json(marks, "PUT", {"unavailable": [*daemon.json(marks)["slots"], 24]})
    apply(desk, "It is published")
    assert daemon.json(marks)["slots"] == [1, 2, 3, 4, 5, 6, 24]


def a_no_show_is_told_as_an_organiser_would(desk: Page) -> None:
    for name in ["Schedule", "Unplaced", "Versions"]:
        tab(desk, name)
        expect(desk.locator(".standing .verdict")).to_have_text("1 meeting cancelled")
        expect(desk.locator(".verdict.short, .notice.bad")).to_have_count(0)
        expect(desk.locator("main")).not_to_contain_text(re.compile("Infeasible|No complete schedule"))


def a_replan_says_what_it_gains_and_what_dropped_it(desk: Page, daemon: Daemon) -> None:
    press(desk, "Replan")
    expect(desk.get_by_text("The replan gains nothing")).to_be_visible()
    press(desk, "Discard replan")
    expect(desk.get_by_text("The replan gains nothing")).to_have_count(0)
    assert daemon.json("forum")["changes"] == 0
    press(desk, "Replan")
    expect(desk.get_by_text("The replan gains nothing")).to_be_visible()
    daemon.json("forum/people/Di/availability", "PUT", {"unavailable": [24]})
    expect(desk.locator(".notices")).to_contain_text("Your replan was dropped, after the marks of Di")
    desk.get_by_role("button", name="Dismiss").click()
    expect(desk.locator(".notices")).to_be_empty()


def an_overbooked_event_says_what_would_help_and_books_from_its_waiting_list(desk: Page, daemon: Daemon) -> None:
    daemon.save("crowded.yaml", json.dumps(CROWDED))
    daemon.settled("crowded", 1)
    daemon.json("crowded/publish", "POST")
    desk.goto("events/crowded/unplaced")
    for name in ["eBay", "Acme"]:
        expect(desk.get_by_text(f"{name} has 3 meetings, and is free for 2 slots")).to_contain_text(
            "or 1 meeting fewer"
        )
    expect(desk.locator("main")).not_to_contain_text(re.compile("EBay|at any time"))
    expect(desk.locator(".standing .verdict")).to_have_text("2 meetings waiting")
    for address in ["?q=ebay", "/person?name=eBay"]:
        desk.goto(f"events/crowded{address}")
        expect(desk.locator(".unplaced a")).to_have_text([re.compile(r"eBay \+ Guest \d")])
    desk.locator(".unplaced a").click()
    expect(desk.locator("#options > li").first).to_contain_text("Cancelled")
    follow(desk, "Book here")
    apply(desk, "It is not published yet")
    with desk.expect_response(re.compile("publish")):
        press(desk, "Publish")
    expect(desk.locator(".task h2")).to_have_text("It is published, as version 2")
    expect(desk.locator(".standing .verdict")).to_have_text("1 meeting cancelled, 1 waiting")


def a_missed_meeting_is_booked_again_and_an_event_ends(desk: Page, daemon: Daemon) -> None:
    """The meeting began half a minute after the daemon did."""
    desk.goto("events/early?view=list")
    follow(desk, "Ana, Ben")
    expect(desk.get_by_role("link", name="It did not happen")).to_be_visible(timeout=70_000)
    follow(desk, "It did not happen")
    apply(desk, "It is published")
    assert [it["id"] for it in daemon.json("early/published")["meetings"]] == ["Ana + Ben", "Ana + Ben (again)"]
    tab(desk, "Schedule")
    expect(desk.locator(".cell.missed").first).to_contain_text("Did not happen")

    desk.goto("events/past")
    expect(desk.locator(".standing .verdict")).to_have_text("The event is over")
    expect(desk.get_by_role("button", name="Publish")).to_have_count(0)


def a_sheet_is_replaced_after_a_preview(desk: Page, daemon: Daemon) -> None:
    desk.goto("")
    desk.get_by_label("Short name").fill("fair")
    press(desk, "Start")
    tab(desk, "Files")
    sheet = daemon.folder / "events/fair/meetings.csv"
    rows = sheet.read_text()
    for text, words in [(rows + "Nobody,Else\n", "would not load"), (rows.rsplit("\n", 2)[0], r"\(now \d+\)")]:
        desk.goto("events/fair/files")
        file: Any = {"name": "export.csv", "mimeType": "text/csv", "buffer": text.encode()}
        desk.get_by_label("Replace meetings.csv").set_input_files(file)
        expect(desk.locator(".task")).to_contain_text(re.compile(words))
        assert sheet.read_text() == rows
    apply(desk, "It is in the draft")
    assert sheet.read_text() == text


def a_poll_starts_an_event_in_which_two_people_swap(desk: Page, daemon: Daemon) -> None:
    desk.goto("")
    desk.get_by_label("Short name").fill("lunch")
    desk.get_by_label("From a poll").set_input_files(SAMPLES / "lunches/availability.csv")
    press(desk, "Start")
    expect(desk.get_by_role("heading", level=1)).to_have_text("lunch")

    people = ["Ana", "Ben", "Cy", "Di", "Eve"]
    event = {"kind": "groups", "publish": "auto", "search": SEARCH, "group_size": 2, "people": people}
    daemon.save("pairs.yaml", json.dumps({**event, "slots": {"days": 1, "per_day": 1}}))
    daemon.settled("pairs", 1)
    first, second = (it["people"] for it in daemon.json("pairs/published")["groups"])
    [left_out] = set(people) - {*first, *second}
    desk.goto("events/pairs?view=pairs")
    expect(desk.get_by_text(f"{first[0]} never meets")).to_contain_text(left_out)
    desk.goto("events/pairs")
    expect(desk.get_by_text("Sitting out")).to_have_text(f"Sitting out: {left_out}")
    follow(desk, ", ".join(first))
    desk.get_by_label("Where to").select_option(label=f"Swap with {second[0]}")
    desk.get_by_role("button", name="Preview").first.click()
    apply(desk, "as version 2")
    groups = {frozenset(it["people"]) for it in daemon.json("pairs/published")["groups"]}
    assert groups == {frozenset([first[0], second[1]]), frozenset([second[0], first[1]])}


def main(binary: Path) -> None:
    with (
        proxying() as proxy,
        running(binary, token=TOKEN, more=f"--uploads --public-url {proxy.url} --now 2030-03-12T07:59:30Z") as daemon,
        chromium() as browser,
        window(browser, proxy.url, ignore_https_errors=True, permissions=["clipboard-read", "clipboard-write"]) as desk,
    ):
        proxy.upstream = daemon.url.removeprefix("http://")
        for name, date in [("early", "2030-03-12"), ("past", "2030-03-11")]:
            slots = [{"date": date, "from": "08:00", "to": "11:00", "minutes": 60}]
            event = {"publish": "auto", "timezone": "UTC", "slots": slots}
            daemon.save(f"{name}.yaml", json.dumps({**event, "meetings": [{"people": ["Ana", "Ben"], "slot": 1}]}))
        daemon.save("forum.yaml", json.dumps(FORUM))
        daemon.settled("forum", 1)

        signing_in_leads_to_the_page_that_was_asked_for(desk)
        a_signed_out_action_asks_to_sign_in(desk, daemon)
        no_search_or_change_of_day_is_lost_to_a_poll(desk)
        a_revoked_link_is_never_copied(desk, daemon)
        a_meeting_moves_to_an_option_and_back(desk, daemon)
        a_meeting_is_dragged_and_moved_by_keys(desk, daemon)
        someone_walks_in_and_their_meeting_is_cancelled_again(desk, daemon)
        a_what_if_erases_no_mark_and_applies_nothing_that_it_did_not_show(desk, daemon)
        a_no_show_is_told_as_an_organiser_would(desk)
        a_replan_says_what_it_gains_and_what_dropped_it(desk, daemon)
        an_overbooked_event_says_what_would_help_and_books_from_its_waiting_list(desk, daemon)
        a_missed_meeting_is_booked_again_and_an_event_ends(desk, daemon)
        a_sheet_is_replaced_after_a_preview(desk, daemon)
        a_poll_starts_an_event_in_which_two_people_swap(desk, daemon)
    print("the desk works in Chromium, through a proxy")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
