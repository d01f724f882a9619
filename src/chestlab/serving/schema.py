"""The request and the answer, as /openapi.json describes them."""

from typing import Any

from pydantic import BaseModel, Field


class FoundEvent(BaseModel):
    """Times are in seconds. Only a model of events scores each one."""

    start: float
    end: float
    event: str
    score: float | None = None
    label: int | None = None
    label_name: str | None = None


class Answer(BaseModel):
    """What `chestlab predict --format json` prints for the same file."""

    file: str
    status: str = Field(description="ok, or why there is no score, such as silent or no_events")
    score: float | None = Field(description="the calibrated probability of the positive class")
    label: int | None = Field(description="1 if the score reaches the threshold")
    label_name: str | None
    threshold: float
    message: str
    warnings: list[str]
    events: list[FoundEvent]
    notice: str


class Refusal(BaseModel):
    status: str
    message: str
    score: None
    label: None


REFUSALS: dict[int | str, dict[str, Any]] = {
    401: {"model": Refusal, "description": "The server has a token, and it was not sent"},
    413: {"model": Refusal, "description": "Too large or too long"},
    422: {"model": Refusal, "description": "No file, or not decodable audio"},
    503: {"model": Refusal, "description": "Too many requests are waiting"},
}

_FILE = {
    "type": "object",
    "required": ["file"],
    "properties": {"file": {"type": "string", "format": "binary"}},
}
UPLOAD = {"requestBody": {"required": True, "content": {"multipart/form-data": {"schema": _FILE}}}}
