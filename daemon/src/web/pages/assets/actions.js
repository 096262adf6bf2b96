// Buttons that call the API or copy a link, searching as one types, and keys.

import { refresh, tell } from "./live.js";

const TYPING_PAUSE_MS = 120;

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * Asks whether to go on with what a button does.
 * @param {HTMLElement} button
 * @returns {Promise<boolean>}
 */
function confirmed(button) {
  const dialog = /** @type {HTMLDialogElement} */ (part("confirm"));
  part("question").textContent = button.dataset.ask ?? "";
  part("consequence").textContent = button.dataset.consequence ?? "";
  part("agree").textContent = button.textContent;
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true });
  });
}

/**
 * Makes the request in a button's `data-call`, such as `POST /api/events/forum/replan`.
 * @param {HTMLElement} button
 */
async function call(button) {
  // Read before asking, since the page may change behind the dialog.
  const { call = "", done = "" } = button.dataset;
  const [method, address] = call.split(" ");
  if (!(await confirmed(button))) return;
  try {
    const answer = await fetch(address, { method });
    if (answer.ok) tell(done);
    else tell(`That was refused: ${(await answer.json()).error}.`, { isBad: true });
  } catch {
    tell("The daemon did not answer.", { isBad: true });
  }
  await refresh();
}

/** @param {string} link */
async function copy(link) {
  try {
    await navigator.clipboard.writeText(link);
    tell("Copied.");
  } catch {
    // Browsers keep the clipboard from pages that come over plain HTTP.
    prompt("Copy this link:", link);
  }
}

/**
 * Shows what a form of filters asks for, without leaving the page.
 * @param {HTMLFormElement} form
 */
function filter(form) {
  const fields = [...new FormData(form)].map(([name, value]) => [name, String(value)]);
  history.replaceState(null, "", `?${new URLSearchParams(fields.filter(([, value]) => value))}`);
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
    if (button?.dataset.call) call(button);
    if (button?.dataset.copy) copy(button.dataset.copy);
  });

  let pause = 0;
  document.addEventListener("input", ({ target }) => {
    const form = target instanceof Element && target.closest(".filter");
    if (!(form instanceof HTMLFormElement)) return;
    clearTimeout(pause);
    // Other days of a grid need a new page, so that the browser asks about unsaved marks.
    if (form.role === "search") pause = setTimeout(filter, TYPING_PAUSE_MS, form);
    else form.requestSubmit();
  });

  document.addEventListener("keydown", (event) => {
    const search = document.getElementById("search");
    if (event.key === "Escape") closeMenus(null);
    if (event.key === "/" && search && event.target !== search) {
      event.preventDefault();
      search.focus();
    }
  });
}
