// Moving a meeting on the timetable, by dragging it or with the keys. Both lead to its preview.

import { tell } from "./live.js";

/**
 * The meeting that has been picked up, the row and slot that it came from, and where it is held now.
 * @typedef {{row: HTMLTableRowElement, slot: number}} Position
 * @type {{id: string, from: Position, to: Position} | null}
 */
let held = null;

/** The headings of the slots that have not begun. */
const columns = () => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(".timetable .slots th:not(.past)")]);

/** @param {unknown} target */
function pickUp(target) {
  const cell = target instanceof Element ? target.closest(".timetable [data-id]") : null;
  const row = cell?.closest("tr");
  if (!(cell instanceof HTMLElement) || !row) return false;
  const from = { row, slot: Number(cell.dataset.slot) };
  held = { id: cell.dataset.id ?? "", from, to: from };
  return true;
}

/**
 * Shows where the meeting would go. It can change rows only among places, because its people stay the same.
 * @param {HTMLElement | undefined} column
 * @param {Element | null | undefined} row
 */
function aim(column, row) {
  if (!held || !column) return;
  const isPlace = row instanceof HTMLTableRowElement && row.dataset.place !== undefined;
  held.to = { row: isPlace ? row : held.to.row, slot: Number(column.dataset.slot) };
  const frame = /** @type {HTMLElement} */ (column.closest(".scroll"));
  const marker = document.getElementById("aim") ?? frame.appendChild(document.createElement("div"));
  const [across, down, origin] = [column, held.to.row, frame].map((it) => it.getBoundingClientRect());
  marker.id = "aim";
  Object.assign(marker.style, {
    left: `${across.left - origin.left + frame.scrollLeft - frame.clientLeft}px`,
    top: `${down.top - origin.top + frame.scrollTop - frame.clientTop}px`,
    width: `${across.width}px`,
    height: `${down.height}px`,
  });
}

function letGo() {
  if (held) tell("");
  held = null;
  document.getElementById("aim")?.remove();
}

function drop() {
  if (!held) return;
  const { id, from, to } = held;
  letGo();
  if (from.row === to.row && from.slot === to.slot) return;
  const place = to.row.dataset.place;
  const fields = new URLSearchParams({ id, slot: String(to.slot), ...(place && { place }) });
  location.assign(`${to.row.closest("table")?.dataset.preview}&${fields}`);
}

/** @param {DragEvent} drag */
function follow(drag) {
  const row = drag.target instanceof Element && drag.target.closest(".timetable tbody tr");
  const isUnder = (/** @type {DOMRect} */ { left, right }) => left <= drag.clientX && drag.clientX < right;
  const column = columns().find((it) => isUnder(it.getBoundingClientRect()));
  if (!held || !row || !column) return;
  drag.preventDefault();
  aim(column, row);
}

/** @param {KeyboardEvent} press */
function steer(press) {
  if (!held && !(press.key === " " && pickUp(press.target))) return;
  if (!held) return;
  const [all, { row, slot }] = [columns(), held.to];
  const at = all.findIndex((it) => Number(it.dataset.slot) === slot);
  /** @type {Record<string, (() => void) | undefined>} */
  const keys = {
    ArrowLeft: () => aim(all[at - 1], row),
    ArrowRight: () => aim(all[at + 1], row),
    ArrowUp: () => aim(all[at], row.previousElementSibling),
    ArrowDown: () => aim(all[at], row.nextElementSibling),
    " ": () => (document.getElementById("aim") ? drop() : aim(all[at], row)),
    Enter: drop,
    Escape: letGo,
  };
  const act = keys[press.key];
  if (!act) return;
  press.preventDefault();
  act();
  if (!held) return;
  document.getElementById("aim")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  const time = all.find((it) => Number(it.dataset.slot) === held?.to.slot)?.textContent;
  const where = [time, held.to.row.dataset.place].filter(Boolean).join(", ");
  tell(`${where}. The arrow keys move it, Enter previews, and Escape leaves it.`, { seconds: 0 });
}

export function enableMoving() {
  document.addEventListener("dragstart", ({ target }) => pickUp(target));
  document.addEventListener("dragenter", follow);
  document.addEventListener("dragover", follow);
  document.addEventListener("drop", (drag) => {
    follow(drag);
    drop();
  });
  document.addEventListener("dragend", letGo);
  document.addEventListener("keydown", steer);
  document.addEventListener("focusin", () => document.getElementById("aim") && letGo());
}
