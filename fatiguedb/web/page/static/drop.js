// A dropped file: a history or spectrum fills the form, and a batch comes back as a table.

import { Problem, ask, latestOnly } from "./api.js";
import { element, saveAs } from "./dom.js";
import * as inputs from "./form.js";

const [zone, kind, picker, channel, notes] = ["", "-kind", "-file", "-channel", "-notes"].map((end) =>
  document.getElementById(`drop${end}`),
);
const LARGEST = 3_500_000;
const latest = latestOnly();
let file = null;

const say = (texts, className = "") => notes.replaceChildren(...texts.map((text) => element("p", { className }, text)));

function encoded(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = () => reject(new Problem({ detail: "The file cannot be read. Drop a file, not a folder." }));
    reader.readAsDataURL(blob);
  });
}

// What an earlier file gave goes first, so that no answer can seem to be this file's.
function show(keys) {
  inputs.form.elements.load.value = kind.value;
  inputs.apply({ [kind.value]: null, ...(kind.value === "history" && { history_unit: null, duration: null }), ...keys });
  inputs.form.elements.load.dispatchEvent(new Event("input", { bubbles: true }));
}

async function send(signal) {
  if (kind.value !== "batch") show({});
  if (file.size > LARGEST) throw new Problem({ detail: "The file is over 3.5 MB. Use the command line for it." });
  const { call, as_of, ...keys } = inputs.read();
  for (const key of ["history", "spectrum", "psd"]) delete keys[key];
  const column = channel.hidden ? null : channel.value || null;
  const body = { name: file.name, content: await encoded(file), kind: kind.value, column, case: keys, as_of };
  const reply = await (await ask("file", { body, signal })).json();
  if (signal.aborted) return;
  say(reply.notes);
  if (reply.channels) {
    channel.replaceChildren(new Option("Choose a channel", ""), ...reply.channels.map(([value, text]) => new Option(text, value)));
    channel.hidden = false;
  } else if (reply.table) saveAs(new Blob([reply.table], { type: "text/csv" }), "answers.csv");
  else show(reply.keys);
}

function read(chosen, keepsChannel = false) {
  if (!(file = chosen)) return;
  channel.hidden = !keepsChannel;
  say(["Reading..."]);
  latest((signal) => send(signal).catch((problem) => signal.aborted || say([problem.message], "error")));
}

zone.addEventListener("input", (event) => {
  event.stopPropagation();
  read(event.target === picker ? picker.files[0] : file, event.target === channel);
});
// A force or a strain is refused until there is a scale, and a torque until the loading is torsion.
inputs.form.addEventListener("change", ({ target }) => {
  if (["scale", "loading"].includes(target.name) && notes.querySelector(".error")) read(file, !channel.hidden);
});
for (const name of ["dragover", "dragleave", "drop"]) {
  zone.addEventListener(name, (event) => {
    event.preventDefault();
    zone.classList.toggle("over", name === "dragover");
    if (name === "drop") read((picker.files = event.dataTransfer.files)[0]);
  });
}
