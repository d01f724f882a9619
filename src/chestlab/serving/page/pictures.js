// The waveform, the spectrogram and the evidence, drawn at the screen's own resolution.

const WINDOW = 512;
const RANGE_DB = 70;
const RAMP = [[12, 16, 38], [38, 62, 124], [26, 140, 150], [140, 205, 110], [253, 240, 150]];
const HANN = Float32Array.from({ length: WINDOW }, (_, i) => Math.sin((Math.PI * i) / WINDOW) ** 2);

const colour = (canvas, name) => getComputedStyle(canvas).getPropertyValue(name);

function fit(canvas) {
  canvas.width = Math.max(1, Math.round(canvas.clientWidth * devicePixelRatio));
  canvas.height = Math.max(1, Math.round(canvas.clientHeight * devicePixelRatio));
  return canvas.getContext("2d");
}

export function drawWaveform(canvas, samples, seconds, events, playing) {
  const pen = fit(canvas);
  const { width, height } = canvas;
  pen.fillStyle = colour(canvas, "--accent");
  for (const event of playing ? new Set([...events, playing]) : events) {
    pen.globalAlpha = event === playing ? 0.45 : 0.16;
    pen.fillRect((event.start / seconds) * width, 0, Math.max(1, ((event.end - event.start) / seconds) * width - 1), height);
  }
  pen.globalAlpha = 1;
  pen.fillStyle = colour(canvas, "--ink");
  const scale = (0.47 * height) / samples.reduce((peak, value) => Math.max(peak, Math.abs(value)), 1e-6);
  const step = samples.length / width;
  for (let x = 0; x < width; x++) {
    let low = 0, high = 0;
    for (const value of samples.subarray(Math.floor(x * step), Math.ceil((x + 1) * step))) {
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    pen.fillRect(x, height / 2 - high * scale, 1, Math.max(1, (high - low) * scale));
  }
}

// A canvas for each curve, all on one scale. A value spans `share` of the width.
export function drawEvidence(canvases, curves, share) {
  const extreme = (pick, start) => curves.flat().reduce((most, value) => pick(most, value), start);
  const high = extreme(Math.max, 1e-9), low = extreme(Math.min, 0);
  canvases.forEach((canvas, index) => {
    const pen = fit(canvas), scale = (canvas.height - 1) / (high - low), zero = high * scale;
    const [above, below] = [colour(canvas, "--high"), colour(canvas, "--accent")];
    curves[index].forEach((value, row) => {
      const left = Math.floor(row * share * canvas.width), right = Math.floor((row + 1) * share * canvas.width);
      pen.fillStyle = value > 0 ? above : below;
      pen.fillRect(left, zero, Math.max(1, right - left), -value * scale);
    });
    pen.fillStyle = colour(canvas, "--quiet");
    pen.fillRect(0, Math.floor(zero), canvas.width, 1);
  });
}

// Returns the highest frequency shown: a stethoscope fills only the bottom of the band.
export function drawSpectrogram(canvas, samples, rate) {
  const pen = fit(canvas);
  const { width, height } = canvas;
  const columns = Array.from({ length: width }, (_, x) => decibels(samples, Math.round((x / width) * samples.length)));
  const floor = Math.max(...columns.map((column) => Math.max(...column))) - RANGE_DB;
  const highest = Math.max(...columns.map((column) => column.findLastIndex((level) => level > floor + 15)));
  const bins = Math.max(32, Math.ceil((highest + 1) / 32) * 32);
  const image = pen.createImageData(width, height);
  for (let x = 0; x < width; x++) {
    for (let y = 0; y < height; y++) {
      const level = columns[x][Math.floor(((height - 1 - y) / height) * bins)];
      const place = Math.min(0.999, Math.max(0, (level - floor) / RANGE_DB)) * (RAMP.length - 1);
      const from = RAMP[Math.floor(place)], to = RAMP[Math.floor(place) + 1];
      const at = 4 * (y * width + x);
      for (let c = 0; c < 3; c++) image.data[at + c] = from[c] + (to[c] - from[c]) * (place % 1);
      image.data[at + 3] = 255;
    }
  }
  pen.putImageData(image, 0, 0);
  return (bins * rate) / WINDOW;
}

function decibels(samples, centre) {
  // A window that ran past an end would hear a click there, which fills the whole band.
  const first = Math.max(0, Math.min(centre - WINDOW / 2, samples.length - WINDOW));
  const real = HANN.map((weight, i) => weight * (samples[first + i] ?? 0));
  const imaginary = new Float32Array(WINDOW);
  transform(real, imaginary);
  return real.subarray(0, WINDOW / 2).map((value, i) => 10 * Math.log10(value ** 2 + imaginary[i] ** 2 + 1e-12));
}

// A radix-2 fast Fourier transform, in place, of a real signal.
function transform(real, imaginary) {
  for (let i = 1, j = 0; i < WINDOW; i++) {
    let bit = WINDOW >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) [real[i], real[j]] = [real[j], real[i]];
  }
  for (let half = 1; half < WINDOW; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cos = Math.cos((Math.PI * k) / half), sin = -Math.sin((Math.PI * k) / half);
      for (let a = k, b = k + half; a < WINDOW; a += 2 * half, b += 2 * half) {
        const re = real[b] * cos - imaginary[b] * sin, im = real[b] * sin + imaginary[b] * cos;
        real[b] = real[a] - re;
        imaginary[b] = imaginary[a] - im;
        real[a] += re;
        imaginary[a] += im;
      }
    }
  }
}
