"use strict";

const VIEW_WIDTH_M = 66;
const PAIR_COLOURS = ["#0072b2", "#e69f00"];
const ACTION_COLOURS = { brake: "#e01b24", accelerate: "#00c8ee" };
const OTHER_ACTION = "#7a4fd0";
const LIGHT_COLOURS = { G: "#00a651", g: "#6fcf8f", r: "#e01b24", u: "#e01b24", y: "#f5c400", Y: "#f5c400" };
const PERSON_RADIUS_M = 0.4;

// A row is time, x, y, heading, length and speed.
function rowAt(rows, time) {
  const next = rows.findIndex((row) => row[0] >= time - 1e-6);
  if (next < 0 || (next === 0 && rows[0][0] > time + 1e-6)) return null;
  if (next === 0) return rows[0];
  const [before, after] = [rows[next - 1], rows[next]];
  const share = (time - before[0]) / (after[0] - before[0]);
  return before.map((value, column) => value + (after[column] - value) * share);
}

function drawVehicle(pen, row, width, fill, action) {
  const [, x, y, heading, length] = row;
  pen.save();
  pen.translate(x, -y);
  pen.rotate(-heading);
  pen.fillStyle = fill;
  pen.fillRect(-length / 2, -width / 2, length, width);
  pen.fillStyle = "#ffffffb0";
  pen.fillRect(length * 0.2, -width * 0.4, Math.min(0.6, length / 8), width * 0.8);
  if (action) {
    pen.strokeStyle = ACTION_COLOURS[action] ?? OTHER_ACTION;
    pen.lineWidth = 0.35;
    pen.strokeRect(-length / 2, -width / 2, length, width);
  }
  pen.restore();
}

function drawPerson(pen, row, fill) {
  pen.beginPath();
  pen.arc(row[1], -row[2], PERSON_RADIUS_M, 0, 2 * Math.PI);
  pen.fillStyle = fill;
  pen.fill();
  pen.strokeStyle = "#1c2330";
  pen.lineWidth = 0.08;
  pen.stroke();
}

function drawLights(pen, lights, time) {
  pen.lineWidth = 0.7;
  for (const { line, states } of lights) {
    const shown = states.findLast(([since]) => since <= time + 1e-6) ?? states[0];
    pen.strokeStyle = LIGHT_COLOURS[shown[1]] ?? "#7c838c";
    pen.beginPath();
    line.forEach(([x, y]) => pen.lineTo(x, -y));
    pen.stroke();
  }
}

function asClock(time) {
  const tenths = Math.round(time * 10);
  const minutes = String(Math.floor(tenths / 600) % 60).padStart(2, "0");
  return `${Math.floor(tenths / 36000)}:${minutes}:${((tenths % 600) / 10).toFixed(1).padStart(4, "0")}`;
}

function speedOf(clip, name, time) {
  const row = rowAt(clip.vehicles.find((vehicle) => vehicle.name === name).rows, time);
  return row ? `${name}, ${row[5].toFixed(1)} m/s` : name;
}

function drawLabel(pen, text, x, y, scale, below) {
  pen.save();
  pen.translate(x, -y);
  const zoom = pen.canvas.width / pen.canvas.clientWidth / scale;
  pen.scale(zoom, zoom);
  pen.font = "13px system-ui, sans-serif";
  pen.strokeStyle = "#fff";
  pen.lineWidth = 3;
  pen.strokeText(text, 12, below ? 26 : -16);
  pen.fillStyle = "#1c2330";
  pen.fillText(text, 12, below ? 26 : -16);
  pen.restore();
}

function drawScene(canvas, clip, time, overrides) {
  const pen = canvas.getContext("2d");
  const scale = canvas.width / VIEW_WIDTH_M;
  pen.resetTransform();
  pen.fillStyle = "#eef2ea";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.setTransform(scale, 0, 0, scale, canvas.width / 2, canvas.height / 2);
  pen.fillStyle = "#d3d7dc";
  pen.strokeStyle = "#ffffff90";
  pen.lineWidth = 0.06;
  for (const paint of ["fill", "stroke"]) {
    for (const outline of clip.road) {
      pen.beginPath();
      outline.forEach(([x, y]) => pen.lineTo(x, -y));
      pen[paint]();
    }
  }
  pen.strokeStyle = "#f7f8f9";
  pen.setLineDash([0.5, 0.5]);
  for (const { line, width } of clip.crossings) {
    pen.lineWidth = width;
    pen.beginPath();
    line.forEach(([x, y]) => pen.lineTo(x, -y));
    pen.stroke();
  }
  pen.setLineDash([]);
  drawLights(pen, clip.lights, time);
  const places = new Map(clip.vehicles.map((vehicle) => [vehicle.name, rowAt(vehicle.rows, time)]));
  for (const { name, width, person } of clip.vehicles.filter(({ name }) => places.get(name))) {
    const fill = PAIR_COLOURS[clip.pair.indexOf(name)] ?? "#7c838c";
    if (person) drawPerson(pen, places.get(name), fill);
    else drawVehicle(pen, places.get(name), width, fill, overrides.find((o) => o.vehicle === name)?.action);
  }
  pen.lineWidth = 0.12;
  pen.setLineDash([0.6, 0.4]);
  for (const { vehicle, other, action } of overrides) {
    const ends = [places.get(vehicle), places.get(other)];
    pen.strokeStyle = ACTION_COLOURS[action] ?? OTHER_ACTION;
    pen.beginPath();
    if (ends.every(Boolean)) ends.forEach((row) => pen.lineTo(row[1], -row[2]));
    pen.stroke();
  }
  pen.setLineDash([]);
  const [one, other] = clip.pair.map((name) => places.get(name)?.[2]);
  const lower = clip.pair[one < other ? 0 : 1];
  for (const name of new Set([...clip.pair, ...overrides.map((o) => o.vehicle)])) {
    const row = places.get(name);
    if (row) drawLabel(pen, speedOf(clip, name, time), row[1], row[2], scale, name === lower);
  }
}

function setUpPlayer(player) {
  const [data, menu, canvas, button, slider, clock, reasons] = [
    "script", "select", "canvas", "button", "input", "output", ".reasons",
  ].map((selector) => player.querySelector(selector));
  const clips = JSON.parse(data.textContent);
  let clip, time, frame = null;

  function show(newTime) {
    time = Math.min(Math.max(newTime, clip.start), clip.end);
    slider.value = time;
    clock.textContent = asClock(time);
    const overrides = clip.overrides.filter((o) => o.start <= time && time <= o.end);
    drawScene(canvas, clip, time, overrides);
    const said = overrides.map((o) => `${speedOf(clip, o.vehicle, time)}: ${o.why}.`);
    const lines = [clip.caption, ...(said.length ? said : ["Nobody is overridden."])];
    reasons.replaceChildren(...lines.map((textContent) =>
      Object.assign(document.createElement("li"), { textContent })));
  }

  function pause() {
    cancelAnimationFrame(frame);
    frame = null;
    button.textContent = "Play";
  }

  function play() {
    const from = time >= clip.end || time === clip.moment ? clip.start : time;
    const began = performance.now();
    const tick = () => {
      show(from + (performance.now() - began) / 1000);
      if (time < clip.end) frame = requestAnimationFrame(tick);
      else pause();
    };
    button.textContent = "Pause";
    tick();
  }

  function choose() {
    pause();
    clip = clips[menu.selectedIndex];
    Object.assign(slider, { min: clip.start, max: clip.end });
    show(clip.moment);
  }

  menu.append(...clips.map(({ title }) => new Option(title)));
  menu.addEventListener("change", choose);
  button.addEventListener("click", () => (frame === null ? play() : pause()));
  slider.addEventListener("input", () => {
    pause();
    show(Number(slider.value));
  });
  choose();
}

document.querySelectorAll(".player").forEach(setUpPlayer);
