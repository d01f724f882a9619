"""Whether the evidence falls on CirCor's systoles and SPRSound's wheezes, and what an explanation costs.

    python benchmarks/explaining.py circor|sprsound [--model REF]

It explains one ill recording of each subject that the model has not seen. Without --model, it first trains
a logistic regression on two thirds of the subjects.
"""

import argparse
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
from scipy import stats
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from timing import corpora, seconds

import chestlab
from chestlab.datasets import Circor, Sprsound, Table
from chestlab.datasets.base import Recording
from chestlab.evaluation import GivenSplit, GroupedKFold
from chestlab.evaluation.cards import seen_in
from chestlab.evaluation.study import Study
from chestlab.experiment.rebuild_murmur import hearts
from chestlab.explaining import Explanation, Locating
from chestlab.screener.cache import Cache
from chestlab.screener.screener import Screener

WHEEZES = ("wheeze", "wheeze+crackle")


def labelled(corpus: str) -> list[tuple[Recording, bool]]:
    """The recordings in which a murmur or a wheeze can be heard, and those that are normal."""
    if corpus == "circor":
        found = Circor(root=str(corpora() / corpus)).read().recordings
        return [(own, own.label == "present") for own in found if own.audible and own.label != "unknown"]
    found = Sprsound(root=str(corpora() / corpus)).read().recordings
    wheezes = [any(event.label in WHEEZES for event in own.annotations or ()) for own in found]
    return [(own, ill) for own, ill in zip(found, wheezes, strict=True) if ill or own.label == "normal"]


def logistic(recordings: list[tuple[Recording, bool]]) -> Screener:
    frame = pd.DataFrame(
        {
            "path": str(own.path),
            "case": own.path.stem,
            "subject": own.subject,
            "label": "ill" if ill else "well",
        }
        for own, ill in recordings
    )
    frame["split"] = np.where(pd.factorize(frame.subject, sort=True)[0] % 3, "train", "test")
    model = LogisticRegression(C=0.1, max_iter=1000)
    pipeline = chestlab.Pipeline(representation=chestlab.representations.HeartMel(), model=model)
    scheme = GivenSplit(column="split", overlap="drop")
    result = chestlab.evaluate(pipeline, Table(frame, positive="ill"), scheme, jobs=1)
    print(f"The logistic regression's held-out AUROC is {result.metrics['auroc']:.2f}.")
    return result.screener


def first_member(screener: Screener) -> Screener:
    """chestlab:murmur has heard all of CirCor, but each of its networks was trained without one fold."""
    model = screener.heads[0].classifier.model
    design = Study.prepare(hearts(), GroupedKFold(folds=len(model.members_)), Cache.of_workspace()).design
    model.weights_ = {name: array for name, array in model.weights_.items() if name.startswith("0/")}
    return replace(screener, seen=seen_in(replace(design, train=design.splits[0].train)))


def unseen(screener: Screener, recordings: list[tuple[Recording, bool]], most: int) -> list[Recording]:
    """A subject counts as seen if any of its recordings was."""
    heard, by_subject = set(screener.seen.sounds), {}
    for recording, ill in recordings:
        by_subject.setdefault(recording.subject, []).append((recording, ill))
    return [
        timed[0]
        for own in by_subject.values()
        if (timed := [recording for recording, ill in own if ill and recording.annotations])
        and not any(chestlab.read_audio(recording.path).digest()[:16] in heard for recording, _ in own)
    ][:most]


def without_frames(screener: Screener) -> Screener:
    (head,) = screener.heads
    model = SimpleNamespace(decision_function=head.classifier.model.decision_function)
    return replace(screener, heads=[replace(head, classifier=replace(head.classifier, model=model))])


def explained(screener: Screener, recording: Recording) -> Explanation:
    """About the class after the healthy one, whichever the model chose."""
    return replace(chestlab.explain(screener, recording.path), about=screener.task.names[1])


def loudness(explanation: Explanation) -> Explanation:
    """What a method would show that knew nothing of the model."""
    audio, starts = explanation.audio, explanation.edges[:-1]
    power = np.add.reduceat(audio.samples.astype(float) ** 2, (starts * audio.rate).round().astype(int))
    return replace(explanation, evidence={explanation.about: np.sqrt(power / np.diff(explanation.edges))})


def agreement(explanation: Explanation, recording: Recording, corpus: str) -> tuple[float, float, float]:
    """The AUROC over time; whether the peak is in the target; and the target's share of the time."""
    times = (explanation.edges[:-1] + explanation.edges[1:]) / 2
    # Half of CirCor's time is not annotated, and is not judged. SPRSound times every wheeze.
    truth = np.full(len(times), np.nan if corpus == "circor" else 0.0)
    for start, end, label in sorted(recording.annotations, key=lambda event: event.label in WHEEZES):
        truth[(start <= times) & (times < end)] = label in ("systole", *WHEEZES)
    judged = ~np.isnan(truth)
    truth, curve = truth[judged], explanation.evidence[explanation.about][judged]
    return roc_auc_score(truth, curve), truth[np.isclose(curve, curve.max())].mean(), truth.mean()


def show(method: str, explanations: list[Explanation], recordings: list[Recording], corpus: str) -> None:
    aurocs, peaks, chance = np.transpose(
        [agreement(*pair, corpus) for pair in zip(explanations, recordings, strict=True)]
    )
    low, high = stats.t.interval(0.95, len(aurocs) - 1, aurocs.mean(), stats.sem(aurocs))
    auroc = f"{aurocs.mean():.2f} ({low:.2f} to {high:.2f})"
    print(f"| {method} | {len(aurocs)} | {auroc} | {peaks.mean():.0%} | {chance.mean():.0%} |", flush=True)


def show_cost(screener: Screener, audio: chestlab.Audio) -> None:
    for length in (10, 60, 600):
        long = chestlab.Audio(np.resize(audio.samples, length * audio.rate), audio.rate)
        works = (lambda long=long: chestlab.explain(screener, long), lambda long=long: screener.predict(long))
        explaining, scoring = (seconds(work, repeats=1) for work in works)
        print(f"{length} s of sound: {explaining:.2f} s to explain, and {scoring:.3f} s to score", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", choices=["circor", "sprsound"])
    parser.add_argument("--model", metavar="REF")
    parser.add_argument("--most", type=int, default=40, help="recordings")
    parser.add_argument("--halved", type=int, default=15, help="of them, where the model has frames too")
    args = parser.parse_args()

    everyone = labelled(args.corpus)
    screener = chestlab.load_model(args.model) if args.model else logistic(everyone)
    screener = first_member(screener) if args.model == "chestlab:murmur" else screener
    scored = [
        own for own in unseen(screener, everyone, args.most) if screener.predict(own.path).status == "ok"
    ]
    if len(scored) < 2:
        parser.error("The model has seen all the ill subjects. Train one without some of them.")
    found = [explained(screener, recording) for recording in scored]
    print("| method | subjects | AUROC over time | peak in the target | by chance |")
    show(found[0].method, found, scored, args.corpus)
    show("loudness", list(map(loudness, found)), scored, args.corpus)
    if isinstance(screener.heads[0].classifier.model, Locating) and (some := scored[: args.halved]):
        halved = [explained(without_frames(screener), recording) for recording in some]
        show("halving", halved, some, args.corpus)
    if args.corpus == "circor" and not args.model:
        show_cost(screener, found[0].audio)
