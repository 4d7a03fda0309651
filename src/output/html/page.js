// Shows the steps one at a time. Without this script, and in print, they all stand in a row.
"use strict";

const sale = /** @type {HTMLElement} */ (document.getElementById("sale"));
const stepper = /** @type {HTMLElement} */ (document.getElementById("stepper"));
const counter = /** @type {HTMLOutputElement} */ (document.getElementById("counter"));
const position = /** @type {HTMLInputElement} */ (document.getElementById("position"));
const showAll = /** @type {HTMLInputElement} */ (document.getElementById("show-all"));
const previous = /** @type {HTMLButtonElement} */ (document.getElementById("previous"));
const next = /** @type {HTMLButtonElement} */ (document.getElementById("next"));
const nextFinding = /** @type {HTMLButtonElement} */ (document.getElementById("next-finding"));

/** @type {Element[]} */
const steps = [...sale.querySelectorAll(".step")];
/** @type {number[]} The indices of the steps that have a finding. */
const marked = steps.flatMap((step, index) => (step.querySelector(".badge") ? [index] : []));
/** @type {number} */
let current = 0;

/**
 * @param {number} index Out of range, it gives the nearest step.
 * @returns {void}
 */
function show(index) {
  current = Math.max(0, Math.min(steps.length - 1, index));
  steps.forEach((step, at) => step.classList.toggle("current", at === current));
  sale.classList.toggle("stepping", !showAll.checked);
  position.value = String(current);
  counter.value = `${current + 1} of ${steps.length}`;
  previous.disabled = current === 0;
  next.disabled = current === steps.length - 1;
}

/**
 * @param {number} index
 * @returns {void}
 */
function goTo(index) {
  show(index);
  if (showAll.checked) steps[current].scrollIntoView();
}

/**
 * Brings the target of a link out of its hidden step or its fold.
 * @param {string} hash
 * @returns {void}
 */
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  const step = target?.closest(".step");
  if (step) show(steps.indexOf(step));
  target?.closest("details")?.setAttribute("open", "");
  target?.scrollIntoView();
}

if (steps.length > 1) {
  stepper.hidden = false;
  position.max = String(steps.length - 1);
  nextFinding.hidden = marked.length === 0;
  previous.addEventListener("click", () => goTo(current - 1));
  next.addEventListener("click", () => goTo(current + 1));
  nextFinding.addEventListener("click", () => goTo(marked.find((at) => at > current) ?? marked[0]));
  position.addEventListener("input", () => goTo(position.valueAsNumber));
  showAll.addEventListener("change", () => show(current));
  document.addEventListener("keydown", (event) => {
    if (event.target === position || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "ArrowLeft") goTo(current - 1);
    if (event.key === "ArrowRight") goTo(current + 1);
  });
  show(marked[0] ?? 0);
}

for (const link of document.querySelectorAll("a")) {
  link.addEventListener("click", () => reveal(link.hash));
}
window.addEventListener("beforeprint", () => {
  for (const fold of document.querySelectorAll("details")) fold.open = true;
});
reveal(location.hash);
