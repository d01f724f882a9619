"""The code and the Dockerfile in a model folder."""

import json
import sys
from pathlib import Path

from chestlab.errors import DISCLAIMER
from chestlab.portable import loader
from chestlab.portable.needs import Needs
from chestlab.portable.wheel import WHEEL, write_wheel, zipped

LOADER = "chestlab_model_loader"
LOADER_ZIP = f"{loader.CODE}/loader.zip"

_DOCKERFILE = """\
# Serves the model in this folder. {notice}
#   docker build -t screener .
#   docker run -p 127.0.0.1:8000:8000 -e CHESTLAB_TOKEN screener
FROM python:{python}-slim
COPY . /model
RUN pip install --no-cache-dir "/model/{wheel}[serve]"
RUN useradd --create-home screener && chown -R screener /model
USER screener
WORKDIR /home/screener
EXPOSE 8000
ENTRYPOINT {command}
"""


def add_code(needs: Needs, model: Path) -> None:
    (model / loader.CODE).mkdir()
    write_wheel(needs, model / loader.CODE / WHEEL)
    (model / LOADER_ZIP).write_bytes(zipped({f"{LOADER}.py": Path(loader.__file__).read_bytes()}))
    # The image runs the folder's own code already, so there is no trust left to withhold.
    command = ["chestlab", "serve", "--trust", "--model", "/model", "--host", "0.0.0.0", "--port", "8000"]
    dockerfile = _DOCKERFILE.format(
        notice=DISCLAIMER,
        python=f"{sys.version_info.major}.{sys.version_info.minor}",
        wheel=f"{loader.CODE}/{WHEEL}",
        command=json.dumps(command),
    )
    (model / "Dockerfile").write_text(dockerfile, encoding="utf-8")
