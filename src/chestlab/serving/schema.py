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
    scores: dict[str, float] | None = None


class Answer(BaseModel):
    """What `chestlab predict --format json` prints for the same file."""

    file: str = Field(description="its name; those of a case are joined by commas")
    status: str = Field(description="ok, or why there is no score, such as silent or no_events")
    score: float | None = Field(
        description="the probability of any class but the first, or of the likeliest finding"
    )
    label: int | None = Field(description="the class decided on, from 0; with findings, 1 if there is any")
    label_name: str | None
    threshold: float | None = Field(description="on the score, where one threshold decides")
    message: str
    warnings: list[str]
    events: list[FoundEvent]
    notice: str
    scores: dict[str, float] | None = Field(description="a probability for each class or finding")
    labels: dict[str, int] | None = Field(None, description="with findings, 1 for each that is present")
    verdict: dict[str, Any] | None = Field(description="of the model's evaluation, as in verdict.json")


class Explanation(BaseModel):
    """The numbers of `chestlab explain`."""

    about: str = Field(description="the class or finding with the most evidence, other than the healthy one")
    strongest: dict[str, float] = Field(
        description="the start and end of the stretch that speaks most for it"
    )
    method: str = Field(description="frames if the model gave its own evidence, or else halving")
    step: float = Field(description="the seconds from one value of the evidence to the next")
    evidence: dict[str, list[float]] = Field(description="log-odds a second, for each class or finding")
    totals: dict[str, float] = Field(description="the log-odds of the whole sound")
    covariates: dict[str, float] = Field(description="the log-odds that the covariates add")


class Explained(Answer):
    explanation: Explanation | None = Field(description="null where there is no score")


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
    "additionalProperties": {
        "type": "string",
        "description": "a covariate that the model takes, such as age",
    },
}
UPLOAD = {"requestBody": {"required": True, "content": {"multipart/form-data": {"schema": _FILE}}}}
