// Marking time by dragging over the grid, a whole day at once, or with the arrow keys.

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

/** Keeps updates of the page away from the form, and drops a trial of the marks as they were. */
function noteEdit() {
  document.querySelector(".paint")?.closest("form")?.setAttribute("data-unsaved", "");
  document.getElementById("what-if")?.remove();
}

/**
 * Follows a drag, which sets the same slots of every day that it spans. A tap is left to the box.
 * @param {PointerEvent} press
 */
function drag(press) {
  const grid = boxes();
  const from = locate(grid, press.target);
  if (!from || press.button !== 0) return;
  const before = grid.map((slots) => slots.map((box) => box.checked));
  const ended = new AbortController();
  const options = { signal: ended.signal };
  let hasMoved = false;

  /** @param {Position} [to] With none, everything is put back. */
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
    hasMoved = true;
    paint(to);
    noteEdit();
  };
  // A drag that comes back to its first box ends in a click, which would undo it.
  addEventListener("click", (click) => hasMoved && click.preventDefault(), options);
  addEventListener("pointermove", follow, options);
  addEventListener("pointerup", () => setTimeout(() => ended.abort()), options);
  // The browser has taken the finger for a scroll.
  const cancel = () => {
    paint();
    ended.abort();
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

/** @param {KeyboardEvent} event */
function step(event) {
  /** @type {Record<string, [number, number] | undefined>} */
  const ways = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };
  const [way, grid] = [ways[event.key], boxes()];
  const at = locate(grid, event.target);
  if (!way || !at) return;
  event.preventDefault();
  for (let far = 1; ; far++) {
    const box = grid[at.day + far * way[0]]?.[at.slot + far * way[1]];
    if (!box?.disabled) return box?.focus();
  }
}

export function enablePainting() {
  document.addEventListener("pointerdown", drag);
  document.addEventListener("keydown", step);
  document.addEventListener("change", ({ target }) => locate(boxes(), target) && noteEdit());
  document.addEventListener("click", ({ target }) => {
    if (target instanceof Element && target.matches(".paint button") && target.parentElement) {
      toggleDay(target.parentElement);
    }
  });

  let isSending = false;
  document.addEventListener("submit", ({ target }) => {
    isSending = target instanceof Element && target.querySelector(".paint") !== null;
  });
  addEventListener("beforeunload", (event) => {
    const isEdited = boxes().some((slots) => slots.some((box) => box.checked !== box.defaultChecked));
    if (isEdited && !isSending) event.preventDefault();
  });
}
