// Marking time by dragging over the grid, or a whole day at once.

/** @typedef {{day: number, slot: number}} Position */

/** The grid's boxes, by day. */
const boxes = () => [...document.querySelectorAll(".paint .day")].map((day) => [...day.querySelectorAll("input")]);

/**
 * @param {HTMLInputElement[][]} grid
 * @param {unknown} target
 * @returns {Position | undefined}
 */
function locate(grid, target) {
  if (!(target instanceof HTMLInputElement)) return undefined;
  const day = grid.findIndex((slots) => slots.includes(target));
  return day < 0 ? undefined : { day, slot: grid[day].indexOf(target) };
}

/** @type {(value: number, a: number, b: number) => boolean} */
const isBetween = (value, a, b) => Math.min(a, b) <= value && value <= Math.max(a, b);

/** The form that the grid is in. */
const gridForm = () => document.querySelector(".paint")?.closest("form");

/** Whether any box, or any field of the weekly pattern, differs from what was served. */
function isEdited() {
  const isChanged = boxes().some((slots) => slots.some((box) => box.checked !== box.defaultChecked));
  return isChanged || [...(gridForm()?.querySelectorAll("select") ?? [])].some((it) => it.selectedIndex > 0);
}

/** Protects an edited form from live updates, and removes the preview of the earlier marks. */
export function noteEdit() {
  gridForm()?.toggleAttribute("data-unsaved", isEdited());
  gridForm()?.dispatchEvent(new Event("edited", { bubbles: true }));
  document.getElementById("what-if")?.remove();
}

/**
 * Follows a drag, which sets the same slots of every day that it spans. A tap is handled by the checkbox itself.
 * @param {PointerEvent} press
 */
function drag(press) {
  const grid = boxes();
  const from = locate(grid, press.target);
  if (!from || press.button !== 0) return;
  /** The state of the boxes when the pointer first moved. Until then, a live update may change them. */
  let before = /** @type {boolean[][]} */ ([]);
  const ended = new AbortController();
  const options = { signal: ended.signal };
  let hasMoved = false;

  /** @param {Position} [to] Without a position, all boxes are restored. */
  const paint = (to) => {
    for (const [day, slots] of grid.entries()) {
      for (const [slot, box] of slots.entries()) {
        const isInside = to && isBetween(day, from.day, to.day) && isBetween(slot, from.slot, to.slot);
        box.checked = isInside && !box.disabled ? !before[from.day][from.slot] : before[day][slot];
      }
    }
  };
  /** @param {PointerEvent} move */
  const follow = (move) => {
    const to = locate(grid, document.elementFromPoint(move.clientX, move.clientY));
    if (!to || (!hasMoved && to.day === from.day && to.slot === from.slot)) return;
    if (!hasMoved) before = grid.map((slots) => slots.map((box) => box.checked));
    hasMoved = true;
    paint(to);
    noteEdit();
  };
  // A drag that comes back to its first box ends in a click, which would undo it.
  addEventListener("click", (click) => hasMoved && click.preventDefault(), options);
  addEventListener("pointermove", follow, options);
  addEventListener("pointerup", () => setTimeout(() => ended.abort()), options);
  // The browser has interpreted the touch as a scroll.
  const cancel = () => {
    ended.abort();
    if (!hasMoved) return;
    paint();
    noteEdit();
  };
  addEventListener("pointercancel", cancel, options);
}

/** @param {Element} day */
function toggleDay(day) {
  const free = [...day.querySelectorAll("input")].filter((box) => !box.disabled);
  const isMarking = free.some((box) => !box.checked);
  for (const box of free) box.checked = isMarking;
  noteEdit();
}

export function enablePainting() {
  document.addEventListener("pointerdown", drag);
  document.addEventListener(
    "change",
    ({ target }) => target instanceof Node && gridForm()?.contains(target) && noteEdit(),
  );
  // A box that has been touched no longer follows what is served, and saving it would undo a mark
  // that was made elsewhere.
  document.addEventListener("updated", () => gridForm()?.hasAttribute("data-unsaved") || gridForm()?.reset());
  document.addEventListener("click", ({ target }) => {
    if (target instanceof Element && target.matches(".paint button") && target.parentElement) {
      toggleDay(target.parentElement);
    }
  });

  let sending = /** @type {Event | null} */ (null);
  document.addEventListener("submit", (submit) => {
    sending = submit.target === gridForm() ? submit : null;
  });
  addEventListener("beforeunload", (event) => {
    if (isEdited() && (!sending || sending.defaultPrevented)) event.preventDefault();
  });
}
