// Buttons that call the API or copy a link, search as you type, and keyboard shortcuts.

import { refresh, tell } from "./live.js";

const TYPING_PAUSE_MS = 120;

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** The latest call to the API, with the refresh that follows it. */
let calling = Promise.resolve();

/**
 * Asks the user to confirm an action.
 * @param {string} question
 * @param {string} consequence
 * @param {string} answer What the button that agrees says.
 * @returns {Promise<boolean>}
 */
export function confirmed(question, consequence, answer) {
  const dialog = /** @type {HTMLDialogElement} */ (part("confirm"));
  part("question").textContent = question;
  part("consequence").textContent = consequence;
  part("agree").textContent = answer;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true });
  });
}

/**
 * Makes a request and returns its JSON, or shows the error.
 * @param {string} address
 * @param {RequestInit} options
 */
export async function send(address, options) {
  try {
    const answer = await fetch(address, options);
    if (answer.ok) return await answer.json();
    // Reloading shows the sign-in form, which then returns to this page.
    if (answer.status === 401) location.reload();
    else tell(`That was refused: ${(await answer.json()).error}.`, { isBad: true });
  } catch {
    tell("The daemon did not answer.", { isBad: true });
  }
  return undefined;
}

/**
 * Makes the request in a button's `data-call`, such as `POST /api/events/forum/replan`.
 * @param {HTMLElement} button
 */
async function call(button) {
  // Read before asking, since the page may change behind the dialog.
  const { call = "", done = "", ask, consequence = "" } = button.dataset;
  const [method, address] = call.split(" ");
  if (ask && !(await confirmed(ask, consequence, button.textContent))) return;
  const isDone = await send(address, { method });
  await refresh();
  if (isDone) tell(done);
}

/** @param {HTMLElement} button */
async function copy(button) {
  // A link that is being revoked must not be the one that is copied.
  await calling;
  const link = button.dataset.copy ?? "";
  try {
    await navigator.clipboard.writeText(link);
    tell("Copied.");
  } catch {
    // Browsers deny the clipboard to pages that are served over plain HTTP.
    prompt("Copy this link:", link);
  }
}

/**
 * Applies a form of filters without leaving the page.
 * @param {HTMLFormElement} form
 * @param {boolean} isSearching A search goes to the day of its match, whichever days were picked.
 */
function filter(form, isSearching) {
  const fields = [...new FormData(form)].map(([name, value]) => [name, String(value)]);
  const given = fields.filter(([name, value]) => value && !(isSearching && name === "across"));
  history.replaceState(null, "", `?${new URLSearchParams(given)}`);
  return refresh();
}

/** @param {Element | null} except */
function closeMenus(except) {
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (menu !== except) menu.removeAttribute("open");
  }
}

export function enableActions() {
  document.addEventListener("click", ({ target }) => {
    if (!(target instanceof Element)) return;
    closeMenus(target.closest("a") ? null : target.closest(".menu"));
    const button = target.closest("button");
    if (button?.dataset.call) calling = call(button);
    if (button?.dataset.copy) copy(button);
  });
  // Going back keeps what was typed into the form that was refused.
  document.addEventListener("click", (click) => {
    if (click.target instanceof Element && click.target.matches("[data-back]") && document.referrer) {
      click.preventDefault();
      history.back();
    }
  });

  let pause = 0;
  document.addEventListener("input", ({ target }) => {
    const form = target instanceof Element && target.closest(".filter");
    if (!(form instanceof HTMLFormElement)) return;
    clearTimeout(pause);
    // Showing a grid's other days loads a new page, so that the browser warns of unsaved marks.
    if (form.role !== "search") form.requestSubmit();
    else if (target instanceof HTMLSelectElement) filter(form, false);
    else pause = setTimeout(filter, TYPING_PAUSE_MS, form, true);
  });
  document.addEventListener("submit", (submit) => {
    if (!(submit.target instanceof HTMLFormElement) || submit.target.role !== "search") return;
    submit.preventDefault();
    filter(submit.target, true);
  });

  document.addEventListener("keydown", (event) => {
    const search = document.getElementById("search");
    if (event.key === "Escape") closeMenus(null);
    if (
      event.key === "/" &&
      search &&
      !(event.target instanceof HTMLInputElement && event.target.type !== "checkbox")
    ) {
      event.preventDefault();
      search.focus();
    }
  });
}
