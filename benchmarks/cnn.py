"""The CNN through Lightning beside a bare torch loop on the same network, and what each fast path gives."""

import numpy as np
import torch
from timing import seconds, show

from chestlab.models import Cnn
from chestlab.neural.training import has_bfloat16

EPOCHS = 4
IMAGES = np.random.default_rng(0).normal(size=(1024, 3, 33, 100)).astype(np.float32)
LABELS = np.arange(1024) % 2


def bare_loop(model: Cnn, *, layout: torch.memory_format, bfloat16: bool) -> None:
    network = model.make_network().to(memory_format=layout)
    optimizer = torch.optim.Adam(network.parameters())
    images, labels = torch.from_numpy(IMAGES), torch.from_numpy(LABELS).float()
    for _ in range(EPOCHS):
        for rows in torch.randperm(len(labels)).split(model.batch_size):
            with torch.autocast("cpu", torch.bfloat16, enabled=bfloat16):
                logits = network(images[rows].contiguous(memory_format=layout))[:, 0]
            optimizer.zero_grad()
            torch.nn.functional.binary_cross_entropy_with_logits(logits.float(), labels[rows]).backward()
            optimizer.step()


if __name__ == "__main__":
    torch.set_num_threads(1)
    cnn = Cnn(epochs=EPOCHS)
    ours = seconds(lambda: cnn.fit(IMAGES, LABELS))
    peers = [
        ("the same settings", torch.channels_last, has_bfloat16(), "1.15 or less"),
        ("float32, channels last", torch.channels_last, False, ""),
        ("float32, channels first", torch.contiguous_format, False, ""),
    ]
    for name, layout, bfloat16, target in peers:
        peer = seconds(
            lambda layout=layout, bfloat16=bfloat16: bare_loop(cnn, layout=layout, bfloat16=bfloat16)
        )
        show(
            "CNN training through Lightning",
            ours=f"{ours:.2f} s",
            peer=f"bare loop, {name}, {peer:.2f} s",
            ratio=ours / peer,
            target=target,
        )
