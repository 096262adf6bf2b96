// Keeps the page up to date, by asking for it again and changing only what differs.

/** The number of the latest request. An answer to an earlier one is out of date. */
let latest = 0;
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

/**
 * Fetches the page again.
 * @param {string} [stamp] That of the copy which is shown, if an unchanged one need not be sent.
 */
export async function refresh(stamp) {
  const request = ++latest;
  try {
    const headers = { accept: "text/html", ...(stamp && { "if-none-match": `"${stamp}"` }) };
    const answer = await fetch(location.href, { headers });
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const fresh = page.querySelector("main");
    if (!fresh && answer.status !== 304) throw new Error(answer.statusText);
    if (isLost) tell("");
    isLost = false;
    if (fresh && request === latest) {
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
  const check = () => (document.hidden ? null : refresh(main.dataset.stamp));
  const poll = async () => {
    await check();
    setTimeout(poll, seconds * 1000);
  };
  setTimeout(poll, seconds * 1000);
  document.addEventListener("visibilitychange", check);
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
}
