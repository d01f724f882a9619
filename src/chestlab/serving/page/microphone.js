// The button that starts and stops a recording.
import { $, say } from "./dom.js";

let recorder;

export async function record(seconds, onStart, onEnd) {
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
  onStart();
  const parts = [];
  const timer = setTimeout(() => recorder.stop(), 1000 * seconds);
  recorder = new MediaRecorder(stream, { audioBitsPerSecond: 128000 });
  recorder.ondataavailable = (event) => parts.push(event.data);
  recorder.onstop = () => {
    clearTimeout(timer);
    stream.getTracks().forEach((track) => track.stop());
    recorder = null;
    showRecording(false);
    onEnd(parts);
  };
  recorder.start();
  showRecording(true);
  say(`Recording. It stops by itself after ${seconds} s.`);
}

function showRecording(active) {
  $("record").textContent = active ? "Stop and score" : "Record";
  $("record").classList.toggle("recording", active);
}
