// Text from a file or a model only ever goes into textContent, so it cannot become markup.
import { drawSpectrogram, drawWaveform } from "./pictures.js";

const RATE = 16000;
const MAX_RECORDING_SECONDS = 60;
const $ = (id) => document.getElementById(id);
const make = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
const percent = (share) => `${Math.round(100 * share)}%`;

let model, shown, speaker, playing, recorder;
let latest = 0; // an answer that arrives after a newer recording was sent is dropped

function request(route, file) {
  const headers = $("token").value ? { Authorization: `Bearer ${$("token").value}` } : {};
  if (!file) return fetch(route, { headers });
  const body = new FormData();
  body.append("file", file);
  for (const input of $("covariates").querySelectorAll("input")) if (input.value) body.append(input.name, input.value);
  return fetch(route, { method: "POST", headers, body });
}

function say(status, problem = "") {
  $("status").textContent = status;
  $("problem").textContent = problem;
  $("problem").hidden = !problem;
}

async function connect() {
  const reply = await request("model");
  $("unlock").hidden = reply.status !== 401;
  if (reply.status === 401) return say("", $("token").value ? "That is not the token." : "");
  if (!reply.ok) return say("", (await reply.json()).message);
  model = await reply.json();
  say("");
  const names = model.classes.map((name) => `“${name}”`);
  const two = model.task === "two_classes";
  const task = two ? `${names[1]} against ${names[0]}` : names.join(", ");
  $("about").textContent = `Scores ${task}. Trained on ${model.dataset}.`;
  $("doubt").textContent = model.verdict?.advice ?? "";
  $("doubt").hidden = !model.verdict || model.verdict.beats_shortcut === true;
  $("headline").textContent = model.verdict ? `${model.verdict.headline} ${model.verdict.advice}` : "";
  $("covariates").replaceChildren(...model.covariates.map(covariateField));
  $("covariates").hidden = !model.covariates.length;
  $("simulated").hidden = !model.simulated;
  $("drop").hidden = false;
  $("figures").replaceChildren(
    ...figure("Sensitivity", two ? `of ${names[1]} cases reached the threshold` : "of each kind of case were named, on average"),
    ...figure("Specificity", two ? `of ${names[0]} cases stayed below it` : "of the other cases were not, on average"),
  );
  const notes = new Set([...(model.verdict?.warnings ?? []).map((warning) => warning.message), ...model.notes]);
  $("notes").replaceChildren(...[...notes].map((note) => make("li", note)));
  if ($("token").value) $("record").focus();
}

function covariateField(name) {
  const label = make("label", `${name} `);
  label.append(Object.assign(make("input"), { name, size: 8, autocomplete: "off" }));
  return label;
}

function figure(name, meaning) {
  const [value, low, high] = ["", "_low", "_high"].map((end) => model.metrics[name.toLowerCase() + end]);
  if (value === undefined) return [];
  const interval = low === undefined ? "" : ` (95% interval ${percent(low)} to ${percent(high)})`;
  return [pair(`${name} ${percent(value)}`, meaning + interval)];
}

function pair(term, meaning) {
  const group = make("div");
  group.append(make("dt", term), make("dd", meaning));
  return group;
}

function reset() {
  stop();
  shown = null;
  $("result").hidden = true;
  return ++latest;
}

async function score(file) {
  const turn = reset();
  const again = (why) => turn === latest && say("", `${why} Please try another recording.`);
  if (file.size > model.max_bytes) return again(`${file.name} is over ${model.max_bytes / 2 ** 20} MB.`);
  say(`Scoring ${file.name}…`);
  try {
    const answer = await (await request("predict", file)).json();
    if (answer.status !== "ok") return again(`${file.name} got no score. ${answer.message}`);
    const sound = await decode(file);
    if (turn === latest) show(file.name, answer, sound);
  } catch (error) {
    if (turn === latest) say("", `No answer came (${error.message}). Check that the server is running.`);
  }
}

async function decode(file) {
  const decoder = new OfflineAudioContext(1, 1, RATE);
  try {
    return await decoder.decodeAudioData(await file.arrayBuffer());
  } catch {
    // The server reads formats that browsers do not, such as AIFF.
    return decoder.decodeAudioData(await (await request("preview", file)).arrayBuffer());
  }
}

function show(name, answer, sound) {
  say("");
  $("name").textContent = name;
  showScore(answer);
  const doubts = model.verdict?.beats_shortcut === true ? [] : [model.verdict?.advice ?? []].flat();
  $("warnings").replaceChildren(...[...doubts, ...answer.warnings].map((warning) => make("li", warning)));
  $("length").textContent = `${sound.duration.toFixed(1)} s`;
  const buttons = answer.events.map((event, index) => {
    const verdict = event.score === undefined ? "" : `: ${event.label_name}, score ${event.score.toFixed(2)}`;
    const times = `${event.start.toFixed(2)}–${event.end.toFixed(2)} s`;
    return playButton(`${event.event || "part"} ${index + 1}, ${times}${verdict}`, event);
  });
  $("events").replaceChildren(playButton("Play all", { start: 0, end: sound.duration }), ...buttons);
  const channels = Array.from({ length: sound.numberOfChannels }, (_, index) => sound.getChannelData(index));
  const samples = channels[0].map((_, i) => channels.reduce((sum, channel) => sum + channel[i], 0));
  shown = { sound, samples, events: answer.events };
  $("result").hidden = false;
  draw();
  $("result").focus();
}

function showScore({ score, label, label_name: name, threshold, events, scores }) {
  const two = model.task === "two_classes";
  $("result").classList.toggle("high", label > 0);
  $("scale").hidden = score === null || !two;
  $("scores").replaceChildren(...Object.entries(two ? {} : (scores ?? {})).map(([key, p]) => pair(p.toFixed(2), key)));
  if (score === null) {
    $("verdict").textContent = `${events.length} events scored`;
    $("meaning").textContent = two ? `An event is “${model.classes[1]}” from a score of ${threshold.toFixed(2)}.` : "";
    return;
  }
  if (!two) {
    $("verdict").textContent = `The model's answer: ${name}`;
    $("meaning").textContent = "A rare class or finding is named from a lower probability than a common one.";
    return;
  }
  const digits = score.toFixed(2) === threshold.toFixed(2) ? 4 : 2;
  $("verdict").textContent = `Score ${score.toFixed(digits)}: ${label ? "at or above" : "below"} the threshold`;
  $("meaning").textContent = `The model puts this recording with the “${name}” group.`;
  $("threshold").textContent = `threshold ${threshold.toFixed(digits)}`;
  $("scale").style.setProperty("--score", `${100 * score}%`);
  $("scale").style.setProperty("--threshold", `${100 * threshold}%`);
  $("scale").ariaLabel = `Score ${score.toFixed(digits)} of 1, ${$("threshold").textContent}`;
}

function drawEvents() {
  if (shown) drawWaveform($("waveform"), shown.samples, shown.sound.duration, shown.events, playing?.event);
}

function draw() {
  if (!shown) return;
  drawEvents();
  $("band").textContent = `0 to ${drawSpectrogram($("spectrogram"), shown.samples, RATE) / 1000} kHz`;
}

function playButton(text, event) {
  const button = make("button", text);
  button.ariaPressed = "false";
  button.onclick = () => {
    const wasPlaying = playing?.button === button;
    stop();
    if (wasPlaying) return;
    speaker ??= new AudioContext();
    const source = new AudioBufferSourceNode(speaker, { buffer: shown.sound });
    source.connect(speaker.destination);
    source.onended = stop;
    source.start(0, event.start, event.end - event.start);
    playing = { source, button, event };
    button.ariaPressed = "true";
    drawEvents();
  };
  return button;
}

function stop() {
  if (!playing) return;
  playing.source.onended = null;
  playing.source.stop();
  playing.button.ariaPressed = "false";
  playing = null;
  drawEvents();
}

async function record() {
  if (recorder) return recorder.stop?.();
  if (!navigator.mediaDevices) return say("", "Browsers allow the microphone only on localhost or over HTTPS.");
  recorder = {}; // a second press while the browser asks for leave must not start another
  let stream;
  try {
    // Processing meant for speech would take a cough for noise, and remove it.
    const audio = { echoCancellation: false, noiseSuppression: false, autoGainControl: false, channelCount: 1 };
    stream = await navigator.mediaDevices.getUserMedia({ audio });
  } catch (error) {
    recorder = null;
    return say("", `The microphone cannot be used (${error.message}). Allow it, or choose a file.`);
  }
  reset();
  const parts = [];
  const seconds = Math.min(MAX_RECORDING_SECONDS, model.max_seconds);
  const timer = setTimeout(() => recorder.stop(), 1000 * seconds);
  recorder = new MediaRecorder(stream, { audioBitsPerSecond: 128000 });
  recorder.ondataavailable = (event) => parts.push(event.data);
  recorder.onstop = () => {
    clearTimeout(timer);
    stream.getTracks().forEach((track) => track.stop());
    recorder = null;
    showRecording(false);
    score(new File(parts, "Your recording"));
  };
  recorder.start();
  showRecording(true);
  say(`Recording. It stops by itself after ${seconds} s.`);
}

function showRecording(active) {
  $("record").textContent = active ? "Stop and score" : "Record";
  $("record").classList.toggle("recording", active);
}

const unreachable = () => say("", "The server does not answer. Check that it is running, and reload.");
$("unlock").onsubmit = (event) => {
  event.preventDefault();
  connect().catch(unreachable);
};
$("record").onclick = record;
$("choose").onclick = () => $("file").click();
$("file").onchange = () => {
  if ($("file").files.length) score($("file").files[0]);
  $("file").value = ""; // so that the same file can be chosen again
};
document.ondragover = document.ondragleave = document.ondrop = (event) => {
  event.preventDefault();
  $("drop").classList.toggle("over", event.type === "dragover");
  if (event.type === "drop" && model && event.dataTransfer.files.length) score(event.dataTransfer.files[0]);
};
addEventListener("resize", draw);
matchMedia("(prefers-color-scheme: dark)").onchange = draw;
connect().catch(unreachable);
