// Sending a file: to replace one of an event's, or as the poll that a new event starts from.

import { confirmed, send } from "./actions.js";

/** @param {HTMLInputElement} input */
async function replace(input) {
  const [address, body] = [input.dataset.upload, input.files?.[0]];
  if (!address || !body) return;
  const preview = await send(address, { method: "POST", body });
  input.value = "";
  if (preview) location.assign(preview);
}

/** @param {HTMLFormElement} form */
async function start(form) {
  const fields = new FormData(form);
  const [poll, id] = [fields.get("poll"), encodeURIComponent(String(fields.get("id")).trim())];
  const body = poll instanceof File && poll.name ? poll : undefined;
  const timezone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const query = new URLSearchParams(
    body
      ? { poll: body.name, group_size: String(fields.get("group_size")), timezone }
      : { template: String(fields.get("template")) },
  );
  const address = `${form.dataset.root}/api/events/${id}?${query}`;
  const read = await send(`${address}&preview`, { method: "PUT", body });
  if (!read) return;
  const meetings = read.meetings ? `, ${read.meetings} meetings` : "";
  const size = `It has ${read.people} people${meetings} and ${read.slots} slots.`;
  const zone = body ? [`Its times are taken to be in ${timezone}.`] : [];
  if (!(await confirmed(`Start ${read.name}?`, [size, ...zone, ...read.notes].join("\n"), "Start"))) return;
  if (await send(address, { method: "PUT", body })) location.assign(`${form.dataset.root}/events/${id}`);
}

export function enableUploads() {
  document.addEventListener("change", ({ target }) => target instanceof HTMLInputElement && replace(target));
  document.addEventListener("submit", (submit) => {
    if (!(submit.target instanceof HTMLFormElement) || !submit.target.matches("#new-event")) return;
    submit.preventDefault();
    start(submit.target);
  });
}
