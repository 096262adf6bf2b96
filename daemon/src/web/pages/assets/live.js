// Keeps the page up to date, by asking for it again and changing only what differs.

/** How many times the page has been asked for afresh. An answer from before the latest is out of date. */
let asked = 0;
/** How many of those the page has caught up with. */
let answered = 0;
/** The latest such request, for as long as it is under way. */
let asking = /** @type {Promise<void> | null} */ (null);
let isLost = false;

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

/** Fetches the page. An unchanged one need not be sent, unless a refresh has yet to be made good. */
async function load() {
  const request = asked;
  const stamp = answered === asked && main.dataset.stamp;
  try {
    const headers = { accept: "text/html", ...(stamp && { "if-none-match": `"${stamp}"` }) };
    const answer = await fetch(location.href, { headers });
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const fresh = page.querySelector("main");
    if (!fresh && answer.status !== 304) throw new Error(answer.statusText);
    if (isLost) tell("");
    isLost = false;
    if (fresh && request === asked) {
      answered = request;
      morph(main, fresh);
      document.title = page.title;
    }
  } catch {
    if (!isLost) tell("Out of touch, so this page may be out of date. Trying again…", { isBad: true, seconds: 0 });
    isLost = true;
  }
}

export function keepUpToDate() {
  const seconds = Number(main.dataset.seconds);
  if (!seconds) return;
  const check = () => (document.hidden ? null : (asking ?? load()));
  const poll = async () => {
    await check();
    setTimeout(poll, seconds * 1000);
  };
  setTimeout(poll, seconds * 1000);
  document.addEventListener("visibilitychange", () => document.hidden || refresh());
}

/**
 * Makes `shown` like `fresh`. Nodes that can stay do, and keep their focus and scroll position.
 * @param {Element} shown
 * @param {Element} fresh
 */
function morph(shown, fresh) {
  if (shown.hasAttribute("data-unsaved") && shown.nodeName === fresh.nodeName) return;
  for (const { name } of [...shown.attributes]) {
    // Whether a menu is open is the reader's affair.
    if (name !== "open" && !fresh.hasAttribute(name)) shown.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (shown.getAttribute(name) !== value) shown.setAttribute(name, value);
  }
  const [olds, news] = [[...shown.childNodes], [...fresh.childNodes]];
  news.forEach((node, index) => {
    const old = olds[index];
    if (!old) shown.append(node);
    else if (old instanceof Element && node instanceof Element && old.nodeName === node.nodeName) morph(old, node);
    else if (!old.isEqualNode(node)) old.replaceWith(node);
  });
  for (const old of olds.slice(news.length)) old.remove();
  // A search may have led to other days than those that the reader picked.
  if (shown instanceof HTMLSelectElement && shown.name === "across" && shown !== document.activeElement) {
    for (const option of shown.options) option.selected = option.defaultSelected;
  }
}
