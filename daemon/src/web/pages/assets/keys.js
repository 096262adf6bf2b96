// The grid by keyboard. It is one stop for Tab, and the arrow keys move within it.

/** The boxes and the days' buttons that can be used, in order. */
const cells = () => [
  .../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".paint :is(input, button):enabled")),
];

/** Where the focus was last. */
let last = /** @type {HTMLElement | null} */ (null);

function leaveOneStop() {
  const all = cells();
  const stop = last && all.includes(last) ? last : all.find((cell) => cell instanceof HTMLInputElement);
  for (const cell of all) cell.tabIndex = cell === stop ? 0 : -1;
}

/**
 * The nearest box above or below, in the same column if there is one, as the grid is laid out on this screen.
 * @param {HTMLElement} from
 * @param {number} way 1 for down, and -1 for up.
 */
function across(from, way) {
  const here = from.getBoundingClientRect();
  const boxes = cells().filter((cell) => cell instanceof HTMLInputElement);
  const distances = boxes.map((box) => {
    const { top, left } = box.getBoundingClientRect();
    return { box, rows: Math.round((top - here.top) * way), columns: Math.round(Math.abs(left - here.left)) };
  });
  const beyond = distances.filter(({ rows }) => rows > here.height / 2);
  return beyond.sort((a, b) => a.columns - b.columns || a.rows - b.rows)[0]?.box;
}

/** @param {KeyboardEvent} event */
function step(event) {
  const [all, from] = [cells(), /** @type {HTMLElement} */ (event.target)];
  const at = all.indexOf(from);
  /** @type {Record<string, (() => HTMLElement | undefined) | undefined>} */
  const ways = {
    ArrowLeft: () => all[at - 1],
    ArrowRight: () => all[at + 1],
    ArrowUp: () => across(from, -1),
    ArrowDown: () => across(from, 1),
    Home: () => all[0],
    End: () => all.at(-1),
  };
  const way = ways[event.key];
  if (at < 0 || !way || event.altKey || event.metaKey) return;
  event.preventDefault();
  way()?.focus();
}

export function enableGridKeys() {
  leaveOneStop();
  document.addEventListener("updated", leaveOneStop);
  document.addEventListener("keydown", step);
  document.addEventListener("focusin", ({ target }) => {
    if (!(target instanceof HTMLElement) || !target.closest(".paint")) return;
    last = target;
    leaveOneStop();
    // A browser does not scroll to a box that is partly visible, even if the Save bar covers most of it.
    if (target.matches(":focus-visible")) target.scrollIntoView({ block: "nearest" });
  });
}
