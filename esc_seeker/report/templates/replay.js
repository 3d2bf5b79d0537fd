// The replay's controls. replay.py packs the frames that unpack() reads.

const WATCHING_SECONDS = 25;
const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const floorMap = new FloorMap(element("map"), data.colours);
const slider = element("time");
const stateColours = new Map(data.stateColours);
let shown = null;
let animation = null;

async function unpack(run) {
  const packed = Uint8Array.from(atob(run.frames), (character) => character.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const columns = {};
  run.scales.forEach(([name, [lowest, step]], column) => {
    const start = 2 * column * run.count;
    let code = 0;
    columns[name] = Float64Array.from({ length: run.count }, (_, index) => {
      code = (code + bytes[start + index] + 256 * bytes[start + run.count + index]) % 65536;
      return code ? lowest + (code - 1) * step : NaN;
    });
  });
  return columns;
}

async function choose(index) {
  pause();
  element("run").selectedIndex = index;
  const run = data.runs[index];
  const columns = await unpack(run);
  if (element("run").selectedIndex !== index) return;
  shown = { run, columns };
  for (const part of document.querySelectorAll("[data-of]")) part.hidden = +part.dataset.of !== index;
  slider.max = run.count - 1;
  slider.value = slider.max;
  const paces = [...element("pace").options].map((option) => +option.value);
  element("pace").value = paces.find((pace) => run.duration / pace <= WATCHING_SECONDS) ?? 100;
  showStates(run);
  draw();
}

function colouredFor(state, className = "") {
  const mark = Object.assign(document.createElement("i"), { className, title: state });
  mark.style.background = stateColours.get(state);
  return mark;
}

function showStates({ states, duration }) {
  const percent = (time) => 100 * Math.min(time / (duration || 1), 1);
  const stretches = states.map(([start, state], index) => {
    const stretch = colouredFor(state);
    stretch.style.left = `${percent(start)}%`;
    stretch.style.right = `${100 - percent(states[index + 1]?.[0] ?? duration)}%`;
    return stretch;
  });
  element("band").replaceChildren(...stretches);
  const keys = [...new Set(states.map(([, state]) => state))].slice(0, 12).map((state) => {
    const key = document.createElement("span");
    key.append(colouredFor(state, "swatch"), state);
    return key;
  });
  element("states").replaceChildren(...keys);
}

function draw() {
  if (!shown) return;
  const { run, columns } = shown;
  const frame = +slider.value;
  const share = frame / (run.count - 1);
  const time = share * run.duration;
  floorMap.draw(data.scenes[run.scene], run, columns, frame);
  element("clock").textContent = `${time.toFixed(1)} s`;
  slider.setAttribute("aria-valuetext", element("clock").textContent);
  element("state").textContent = run.states.findLast(([start]) => start <= time + 1e-6)?.[1] ?? "–";
  for (const [name, unit] of [["distance", "m"], ["speed", "m/s"], ["yawRate", "rad/s"]]) {
    const value = Math.round(100 * columns[name]?.[frame]) / 100 + 0;
    element(name).textContent = Number.isNaN(value) ? "–" : `${value.toFixed(2)} ${unit}`;
  }
  const [left, right] = data.timeAxis;
  for (const cursor of document.querySelectorAll(".cursor")) {
    cursor.style.left = `${100 * (left + share * (right - left))}%`;
  }
}

function play() {
  const { count, duration } = shown.run;
  let frame = +slider.value < count - 1 ? +slider.value : 0;
  let before = null;
  const advance = (now) => {
    const seconds = ((now - (before ?? now)) / 1000) * element("pace").value;
    before = now;
    frame += (seconds * (count - 1)) / (duration || 1);
    slider.value = Math.floor(frame);
    draw();
    if (frame < count - 1) animation = requestAnimationFrame(advance);
    else pause();
  };
  element("play").textContent = "Pause";
  animation = requestAnimationFrame(advance);
}

function pause() {
  cancelAnimationFrame(animation);
  animation = null;
  element("play").textContent = "Play";
}

for (const scene of data.scenes.filter((each) => each.field)) {
  scene.picture = Object.assign(new Image(), { onload: draw, src: scene.field });
}
for (const link of document.querySelectorAll("[data-run]")) {
  link.addEventListener("click", () => choose(+link.dataset.run));
}
element("run").addEventListener("change", (event) => choose(event.target.selectedIndex));
element("play").addEventListener("click", () => (animation === null ? play() : pause()));
slider.addEventListener("input", () => {
  pause();
  draw();
});
addEventListener("resize", draw);
choose(0);
