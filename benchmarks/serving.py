"""The server on loopback: one client's latency beside the in-process time, then 16 clients at once.

Usage: serving.py [MODEL_FOLDER]. With no folder it trains GeMAPS with a forest on simulated coughs.
Latency is by the wall clock, since it spans two processes; the two are measured turn about.
"""

import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

import httpx
import psutil
from timing import corpora, show

from chestlab import load_model
from chestlab.datasets.layout import audio_files

CHESTLAB = [sys.executable, "-m", "chestlab"]
CLIENTS, REQUESTS, FILES = 16, 1000, 40


def trained(folder):
    overrides = ["dataset.subjects=30", "representation=gemaps", "model=random_forest", "output=out"]
    subprocess.run([*CHESTLAB, "train", *overrides], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return Path(folder) / "out" / "model"


def elapsed(work, argument):
    start = time.perf_counter()
    work(argument)
    return time.perf_counter() - start


def measure(screener, client, server):
    candidates = (path.read_bytes() for path in audio_files(corpora() / "covid19_cough"))
    scores = {}
    while len(scores) < FILES:
        if (score := screener.predict(content := next(candidates)).score) is not None:
            scores[content] = score
    files = list(scores)

    def ask(content):
        reply = client.post("/predict", files={"file": ("cough.mp3", content)})
        return reply.status_code == 200 and reply.json()["score"] == scores[content]

    times = [(elapsed(ask, file), elapsed(screener.predict, file)) for file in 3 * files]
    served, direct = (1000 * median(column) for column in zip(*times, strict=True))
    figures = {"ours": f"{served:.1f} ms served", "peer": f"{direct:.1f} ms in process"}
    show("median latency of one client", **figures, ratio=served / direct, target="1.3 or less")

    right, megabytes = 0, {}
    with ThreadPoolExecutor(CLIENTS) as pool:
        for done, correct in enumerate(pool.map(ask, (files[i % FILES] for i in range(REQUESTS))), 1):
            right += correct
            if done in (REQUESTS // 10, REQUESTS):
                megabytes[done] = server.memory_info().rss / 2**20
    memory = ", ".join(f"{size:.0f} MB after {done}" for done, size in megabytes.items())
    print(f"{CLIENTS} clients: {REQUESTS - right} errors or wrong scores in {REQUESTS} requests; {memory}.")


def main():
    corpora()
    with tempfile.TemporaryDirectory() as folder:
        model = sys.argv[1] if sys.argv[1:] else trained(folder)
        command = [*CHESTLAB, "serve", "--model", model, "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = re.search(r"http://\S+/", server.stdout.readline())[0]
                with httpx.Client(base_url=address, trust_env=False, timeout=120) as client:
                    measure(load_model(model), client, psutil.Process(server.pid))
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
