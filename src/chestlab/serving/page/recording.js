// One recording of the case: its pictures, its evidence and the buttons that play it.
import { $, make } from "./dom.js";
import { drawEvidence, drawSpectrogram, drawWaveform } from "./pictures.js";

const LEAST_PLAYED_SECONDS = 1; // a murmur cannot be judged without the beat around it
const signed = (value) => `${value < 0 ? "−" : "+"}${Math.abs(value).toFixed(2)}`;
const times = ({ start, end }) => `${start.toFixed(2)}–${end.toFixed(2)} s`;

let speaker, playing;

export class Recording {
  constructor(file) {
    this.file = file;
    this.element = $("recording").content.firstElementChild.cloneNode(true);
    this.part(".title").textContent = file.name;
    this.tell("Looking for the evidence…");
  }

  part(selector) {
    return this.element.querySelector(selector);
  }

  tell(text) {
    this.part(".finding").textContent = text;
  }

  // `answer` is that of /explain, with a score.
  show(answer, sound) {
    const channels = Array.from({ length: sound.numberOfChannels }, (_, index) => sound.getChannelData(index));
    const samples = channels[0].map((_, i) => channels.reduce((sum, channel) => sum + channel[i], 0));
    Object.assign(this, { answer, sound, samples });
    const { about, strongest, evidence } = answer.explanation;
    const alone = answer.score === null ? "" : `By itself it scores ${answer.score.toFixed(2)}. `;
    this.tell(`${alone}It is most like “${about}” at ${times(strongest)}.`);
    this.part(".length").textContent = `${sound.duration.toFixed(1)} s`;
    this.part(".curves").replaceChildren(...Object.keys(evidence).flatMap((name) => this.curve(name)));
    const buttons = answer.events.map((event, index) => {
      const verdict = event.score === undefined ? "" : `: ${event.label_name}, score ${event.score.toFixed(2)}`;
      return this.playButton(`${event.event || "part"} ${index + 1}, ${times(event)}${verdict}`, event);
    });
    const whole = buttons.length === 1 && answer.events[0].event === "recording";
    this.part(".events").replaceChildren(
      this.playStrongest("Play that stretch"),
      this.playButton("Play all", { start: 0, end: sound.duration }),
      ...(whole ? [] : buttons),
    );
    this.events = whole ? [] : answer.events;
    this.part(".sound").hidden = false;
    this.draw();
  }

  curve(name) {
    const { totals, covariates } = this.answer.explanation;
    const total = this.answer.score === null ? "" : `: ${signed(totals[name])} in all`;
    const added = name in covariates ? `; the covariates add ${signed(covariates[name])}` : "";
    const caption = Object.assign(make("p", `Evidence for “${name}”${total}${added}`), { className: "quiet" });
    return [caption, Object.assign(make("canvas"), { role: "img", ariaLabel: `Evidence for ${name} over time` })];
  }

  playStrongest(text) {
    const { start, end } = this.answer.explanation.strongest;
    const margin = Math.max(0, LEAST_PLAYED_SECONDS - (end - start)) / 2;
    return this.playButton(text, { start: Math.max(0, start - margin), end: Math.min(this.sound.duration, end + margin) });
  }

  playButton(text, stretch) {
    const button = Object.assign(make("button", text), { className: "play", ariaPressed: "false" });
    button.onclick = () => {
      const wasPlaying = playing?.button === button;
      stop();
      if (wasPlaying) return;
      speaker ??= new AudioContext();
      const source = new AudioBufferSourceNode(speaker, { buffer: this.sound });
      source.connect(speaker.destination);
      source.onended = stop;
      source.start(0, stretch.start, stretch.end - stretch.start);
      playing = { source, button, stretch, recording: this };
      button.ariaPressed = "true";
      this.drawEvents();
    };
    return button;
  }

  drawEvents() {
    const stretch = playing?.recording === this ? playing.stretch : null;
    drawWaveform(this.part(".waveform"), this.samples, this.sound.duration, this.events, stretch);
  }

  draw() {
    if (!this.sound) return;
    const { evidence, step, strongest } = this.answer.explanation, seconds = this.sound.duration;
    this.drawEvents();
    const top = drawSpectrogram(this.part(".spectrogram"), this.samples, this.sound.sampleRate);
    this.part(".band").textContent = `0 to ${top / 1000} kHz`;
    this.part(".strongest").style.left = `${(100 * strongest.start) / seconds}%`;
    this.part(".strongest").style.width = `${(100 * (strongest.end - strongest.start)) / seconds}%`;
    drawEvidence([...this.part(".curves").querySelectorAll("canvas")], Object.values(evidence), step / seconds);
  }
}

export function stop() {
  if (!playing) return;
  const { source, button, recording } = playing;
  playing = null;
  source.onended = null;
  source.stop();
  button.ariaPressed = "false";
  recording.drawEvents();
}
