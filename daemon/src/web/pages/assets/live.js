// Keeps the page up to date, by polling it and patching only what differs.

/** The polling interval for a page that gives none, such as an error page. */
const USUAL_SECONDS = 5;

/** How many refreshes have been requested. An answer to an earlier request is out of date. */
let asked = 0;
/** How many of those refreshes have been completed. */
let answered = 0;
/** The latest such request, for as long as it is under way. */
let asking = /** @type {Promise<void> | null} */ (null);
let isLost = false;
/** The URL to poll after a save has redirected. It is kept out of the browser's history. */
let address = "";
let pollTimer = 0;
/** How far the daemon's clock is ahead of this device's, once that is known. */
let ahead = Number.NaN;

/** The time on the daemon's clock, or NaN while that is unknown. */
export const daemonTime = () => Date.now() + ahead;

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const toast = /** @type {HTMLElement} */ (document.getElementById("toast"));
let toastTimer = 0;

/**
 * Shows a message at the foot of the page.
 * @param {string} message
 * @param {{isBad?: boolean, seconds?: number}} options With 0 seconds, it stays.
 */
export function tell(message, { isBad = false, seconds = isBad ? 10 : 3 } = {}) {
  toast.textContent = message;
  toast.classList.toggle("bad", isBad);
  clearTimeout(toastTimer);
  if (seconds) toastTimer = setTimeout(() => toast.replaceChildren(), seconds * 1000);
}

/** Shows the page at the browser's address as it is now, after its address or its content has changed. */
export function refresh() {
  const request = ++asked;
  asking = load().finally(() => {
    if (request === asked) asking = null;
  });
  return asking;
}

/** Fetches the page. The request is conditional, unless a refresh is still outstanding. */
export async function load() {
  const request = asked;
  const stamp = answered === asked && main.dataset.stamp;
  try {
    const headers = { accept: "text/html", ...(stamp && { "if-none-match": `"${stamp}"` }) };
    const answer = await fetch(address || location.href, { headers });
    const served = Number(answer.headers.get("convene-now"));
    if (served) ahead = served - Date.now();
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const fresh = page.querySelector("main");
    if (!fresh && answer.status !== 304) throw new Error(answer.statusText);
    if (isLost) tell("");
    isLost = false;
    if (fresh && request === asked) update(page, fresh);
  } catch {
    if (!isLost) tell("Out of touch, so this page may be out of date. Trying again…", { isBad: true, seconds: 0 });
    isLost = true;
  }
}

/**
 * Shows the page that a form has redirected to, and polls that page from then on.
 * @param {string} text
 * @param {string} url
 */
export function show(text, url) {
  const page = new DOMParser().parseFromString(text, "text/html");
  const fresh = page.querySelector("main");
  if (!fresh) throw new Error("This is not the page.");
  address = url;
  asked++;
  asking = null;
  update(page, fresh);
  pollLater();
}

/**
 * @param {Document} page
 * @param {Element} fresh Its main part.
 */
function update(page, fresh) {
  answered = asked;
  morph(main, fresh);
  document.title = page.title;
  document.dispatchEvent(new Event("updated"));
}

/** Each page gives its own polling interval, which is shorter while it awaits an outcome. */
function pollLater() {
  clearTimeout(pollTimer);
  const poll = async () => {
    if (!document.hidden) await (asking ?? load());
    pollLater();
  };
  pollTimer = setTimeout(poll, (Number(main.dataset.seconds) || USUAL_SECONDS) * 1000);
}

export function keepUpToDate() {
  if (!main.dataset.seconds) return;
  pollLater();
  document.addEventListener("visibilitychange", () => document.hidden || refresh());
}

/**
 * Whether two nodes stand for the same thing. What is open in one meeting's row must not pass to another's.
 * @param {Element} old
 * @param {Element} fresh
 */
const isSame = (old, fresh) =>
  old.nodeName === fresh.nodeName && old.getAttribute("data-key") === fresh.getAttribute("data-key");

/**
 * Patches `shown` to match `fresh`. Nodes are reused where possible, so they keep focus and scroll position.
 * @param {Element} shown
 * @param {Element} fresh
 */
function morph(shown, fresh) {
  if (shown.hasAttribute("data-unsaved") && shown.nodeName === fresh.nodeName) return;
  for (const { name } of [...shown.attributes]) {
    // An update must not open or close a menu.
    if (name !== "open" && !fresh.hasAttribute(name)) shown.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (shown.getAttribute(name) !== value) shown.setAttribute(name, value);
  }
  const [olds, news] = [[...shown.childNodes], [...fresh.childNodes]];
  news.forEach((node, index) => {
    const old = olds[index];
    if (!old) shown.append(node);
    else if (old instanceof Element && node instanceof Element && isSame(old, node)) morph(old, node);
    else if (!old.isEqualNode(node)) old.replaceWith(node);
  });
  for (const old of olds.slice(news.length)) old.remove();
  // A search may have led to other days than those that the reader picked.
  if (shown instanceof HTMLSelectElement && shown.name === "across" && shown !== document.activeElement) {
    for (const option of shown.options) option.selected = option.defaultSelected;
  }
}
