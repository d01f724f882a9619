// The page: the model, the case that is sent to it, and its score.
import { $, make, say } from "./dom.js";
import { record } from "./microphone.js";
import { Recording, stop } from "./recording.js";

const RATE = 16000;
const MAX_RECORDING_SECONDS = 60;
const percent = (share) => `${Math.round(100 * share)}%`;

let model, recordings = [];
let latest = 0; // an answer that arrives after a newer recording was sent is dropped

function request(route, files) {
  const headers = $("token").value ? { Authorization: `Bearer ${$("token").value}` } : {};
  if (!files) return fetch(route, { headers });
  const body = new FormData();
  for (const file of files) body.append("file", file);
  for (const input of $("covariates").querySelectorAll("input")) if (input.value) body.append(input.name, input.value);
  return fetch(route, { method: "POST", headers, body });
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

// Clears the result, and returns the files that the next ones join.
function reset() {
  stop();
  latest++;
  $("result").hidden = true;
  return $("same").checked ? recordings.map((recording) => recording.file) : [];
}

async function score(added) {
  const files = [...reset(), ...added], turn = latest;
  const name = files.length > 1 ? `${files.length} recordings of one patient` : files[0].name;
  const again = (why) => turn === latest && say("", `${why} Please try another recording.`);
  if (files.length > model.max_files) return say("", `A case can have ${model.max_files} recordings at most.`);
  if (files.reduce((sum, file) => sum + file.size, 0) > model.max_bytes) {
    return again(`${name}: over the limit of ${model.max_bytes / 2 ** 20} MB.`);
  }
  say(`Scoring ${name}…`);
  try {
    const answer = await (await request("predict", files)).json();
    if (answer.status !== "ok") return again(`${name} got no score. ${answer.message}`);
    if (turn !== latest) return;
    show(name, answer, files);
    for (const recording of recordings) if (turn === latest) await explain(recording);
    if (turn === latest) offerStrongest(answer);
  } catch (error) {
    if (turn === latest) say("", `No answer came (${error.message}). Check that the server is running.`);
  }
}

async function explain(recording) {
  const answer = await (await request("explain", [recording.file])).json();
  if (answer.status === "ok") recording.show(answer, await decode(recording.file));
  else recording.tell(`${answer.events ? "Left out of the score." : "Not explained."} ${answer.message}`);
}

// From the recording that scores highest by itself.
function offerStrongest(answer) {
  const highest = ({ answer: own }) => own.score ?? own.events.reduce((most, event) => Math.max(most, event.score), 0);
  const [first] = recordings.filter((recording) => recording.sound).sort((a, b) => highest(b) - highest(a));
  if (!first) return;
  const words = answer.label === 0 ? `came closest to “${first.answer.explanation.about}”` : "mattered most";
  const where = recordings.length > 1 ? `, in ${first.file.name}` : "";
  $("mattered").replaceChildren(first.playStrongest(`Play the stretch that ${words}${where}`));
}

async function decode(file) {
  const decoder = new OfflineAudioContext(1, 1, RATE);
  try {
    return await decoder.decodeAudioData(await file.arrayBuffer());
  } catch {
    // The server reads formats that browsers do not, such as AIFF.
    return decoder.decodeAudioData(await (await request("preview", [file])).arrayBuffer());
  }
}

function show(name, answer, files) {
  say("");
  $("name").textContent = name;
  showScore(answer, files.length);
  const doubts = model.verdict?.beats_shortcut === true ? [] : [model.verdict?.advice ?? []].flat();
  $("warnings").replaceChildren(...[...doubts, ...answer.warnings].map((warning) => make("li", warning)));
  recordings = files.map((file) => new Recording(file));
  $("recordings").replaceChildren(...recordings.map((recording) => recording.element));
  $("recordings").classList.toggle("several", files.length > 1);
  $("mattered").replaceChildren();
  $("joining").hidden = $("result").hidden = false;
  $("result").focus();
}

function showScore({ score, label, label_name: name, threshold, events, scores }, count) {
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
  $("meaning").textContent = `The model puts this ${count > 1 ? "patient" : "recording"} with the “${name}” group`
    + (count > 1 ? `, by the ${model.pooling === "max" ? "highest" : "mean"} of the recordings' evidence.` : ".");
  $("threshold").textContent = `threshold ${threshold.toFixed(digits)}`;
  $("scale").style.setProperty("--score", `${100 * score}%`);
  $("scale").style.setProperty("--threshold", `${100 * threshold}%`);
  $("scale").ariaLabel = `Score ${score.toFixed(digits)} of 1, ${$("threshold").textContent}`;
}

const draw = () => $("result").hidden || recordings.forEach((recording) => recording.draw());
const unreachable = () => say("", "The server does not answer. Check that it is running, and reload.");
$("unlock").onsubmit = (event) => {
  event.preventDefault();
  connect().catch(unreachable);
};
$("record").onclick = () => record(Math.min(MAX_RECORDING_SECONDS, model.max_seconds), reset, (parts) => {
  score([new File(parts, $("same").checked ? `Your recording ${recordings.length + 1}` : "Your recording")]);
});
$("choose").onclick = () => $("file").click();
$("file").onchange = () => {
  if ($("file").files.length) score([...$("file").files]);
  $("file").value = ""; // so that the same file can be chosen again
};
document.ondragover = document.ondragleave = document.ondrop = (event) => {
  event.preventDefault();
  $("drop").classList.toggle("over", event.type === "dragover");
  if (event.type === "drop" && model && event.dataTransfer.files.length) score([...event.dataTransfer.files]);
};
addEventListener("resize", draw);
matchMedia("(prefers-color-scheme: dark)").onchange = draw;
connect().catch(unreachable);
