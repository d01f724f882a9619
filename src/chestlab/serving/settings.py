"""Where the server listens, whom it answers, and how much it takes."""

import ipaddress
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from chestlab.errors import InputError

TOKEN_VARIABLE = "CHESTLAB_TOKEN"


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 8000
    token: str | None = field(default=None, repr=False)
    max_megabytes: float = 25
    max_seconds: float = 300
    covariates: Mapping[str, str] = field(default_factory=dict)  # for requests that do not give them

    def __post_init__(self) -> None:
        if not self.token and not is_loopback(self.host):
            raise InputError(
                f"Others can reach '{self.host}', so it needs a token. Set {TOKEN_VARIABLE} to a long "
                "random text, such as the output of `openssl rand -hex 24`."
            )
        if self.token and not all("!" <= character <= "~" for character in self.token):
            raise InputError("The token travels in a header, so it must be ASCII with no spaces.")
        if not 0 <= self.port < 2**16:
            raise InputError(f"--port is {self.port}; choose one from 0 to 65535.")
        for flag, limit in (("--max-megabytes", self.max_megabytes), ("--max-seconds", self.max_seconds)):
            if not 0 < limit < math.inf:
                raise InputError(f"{flag} is {limit}; set it to a number above 0.")

    @property
    def max_bytes(self) -> int:
        return round(self.max_megabytes * 2**20)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
