"""Bounds on input, well above real use, so that a wrong file is refused quickly."""

MAX_FILE_BYTES = 2 * 1024**3
MAX_SECONDS = 2 * 3600
MAX_SAMPLES = 400_000_000  # over all channels: an hour of 48 kHz stereo is 346 million
MIN_SECONDS = 0.1
SILENT_PEAK = 1e-4  # -80 dB of full scale, about three steps of 16-bit audio
MAX_TABLE_ROWS = 1_000_000
MAX_TABLE_BYTES = 256 * 1024**2
