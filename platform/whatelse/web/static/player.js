// Plays a timeline: the slider, the story, and the colours. It tells others of each moment with a "moment" event.
import { ask, complain, make, sentence } from "./server.js";

const LINES = 120; // of the story, around the present step

export async function start(place) {
  const frames = await ask(place.dataset.player);
  const steps = frames.steps.map(([time, says, element, health, deviation], index) => (
    { time, says, element, health, deviation, taken: index + 1 }
  ));
  const told = steps.filter((step) => step.says);
  // The slider stops after each step that is told, and before each that could go another way.
  const forks = Object.keys(frames.forks ?? {}).map(Number);
  const stops = [...new Set([0, ...told.map((step) => step.taken), ...forks, steps.length])].sort((a, b) => a - b);
  const [slider, caption, button] = ["[type=range]", "output", "[data-play]"].map((s) => place.querySelector(s));
  let timer = null;

  function show(stop) {
    slider.value = stop;
    const taken = stops[slider.value];
    const health = new Map(Object.entries(frames.start));
    for (let n = 0; n < taken; n++) health.set(steps[n].element, steps[n].health);
    const present = told.findLastIndex((step) => step.taken <= taken);
    const step = told[present];
    caption.textContent = caption.title = step ? `${step.time}: ${step.says}` : "Before anything happens";
    for (const box of place.querySelectorAll(".box")) {
      const name = box.dataset.element;
      box.setAttribute("class", `box ${health.get(name) ?? "normal"} ${name === step?.element ? "acting" : ""}`);
    }
    tell(place.querySelector("[data-story]"), told, present, (line) => moveTo(stops.indexOf(line.taken)));
    if (frames.forks) offer(place, frames, taken, () => moveTo(Number(slider.value) + 1));
    place.moment = { taken, health };
    place.dispatchEvent(new Event("moment"));
  }

  function halt() {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  }

  function moveTo(stop) {
    halt();
    show(stop);
  }

  function advance() {
    const stride = Math.ceil(stops.length / 300);
    const fork = forks.find((at) => at > stops[slider.value]);
    show(Math.min(Number(slider.value) + stride, fork === undefined ? Infinity : stops.indexOf(fork)));
    if (slider.value === slider.max || stops[slider.value] === fork) halt();
  }

  slider.max = stops.length - 1;
  slider.addEventListener("input", () => moveTo(slider.value));
  for (const each of place.querySelectorAll("[data-by]")) {
    each.addEventListener("click", () => moveTo(Number(slider.value) + Number(each.dataset.by)));
  }
  button.addEventListener("click", () => {
    if (timer) return halt();
    if (slider.value === slider.max) show(0);
    button.textContent = "Pause";
    timer = setInterval(advance, stops.length > 150 ? 120 : 450);
  });
  const first = Number(place.dataset.taken ?? NaN);
  show(stops.findLastIndex((taken) => taken <= (Number.isNaN(first) ? frames.worst : first)));
}

function tell(list, told, present, choose) {
  if (!list) return;
  const first = Math.max(0, Math.min(present - LINES / 2, told.length - LINES));
  const lines = told.slice(first, first + LINES).map((step, n) => {
    const className = [step.deviation && "deviation", first + n > present && "ahead", first + n === present && "acting"];
    const properties = { className: className.filter(Boolean).join(" "), onclick: () => choose(step) };
    return make("li", properties, make("time", {}, step.time), sentence(step.says));
  });
  const left = told.length - first - lines.length;
  const last = left ? `and ${left.toLocaleString("en")} more: move the slider` : told.length ? "" : "Nothing happens.";
  list.replaceChildren(...lines, ...(last ? [make("li", { className: "ahead" }, make("time"), last)] : []));
  list.scrollTop = (lines[present - first]?.offsetTop ?? 0) - list.clientHeight / 2;
}

// In a what-if: the outcomes that can come next, and the present moment in each form.
function offer(place, frames, taken, goOn) {
  const bar = place.querySelector(".fork");
  const [turn, outcomes] = frames.forks[taken] ?? [0, []];
  const buttons = outcomes.map(([name, says, chosen]) => {
    const address = `${place.dataset.whatIf}&${new URLSearchParams({ name, value: turn, taken })}`;
    const onclick = chosen ? goOn : () => ask(address).catch((error) => complain(bar, error));
    return make("button", { type: "button", className: chosen ? "primary" : "", onclick }, sentence(says));
  });
  const idle = taken < frames.steps.length ? "Play pauses wherever things can go more than one way." : "The end.";
  bar.replaceChildren(outcomes.length ? "What happens next?" : idle, ...buttons);
  const now = frames.times[Math.max(taken - 1, 0)] ?? 0;
  for (const input of place.querySelectorAll("[name=taken]")) input.value = taken;
  for (const input of place.querySelectorAll("[data-now]")) input.value = now % 60 ? `${now}s` : `${now / 60}min`;
}
