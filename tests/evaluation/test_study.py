from chestlab.balancers import RandomOver
from chestlab.models import Hmm
from chestlab.representations import Spectral
from chestlab.segmenters import Window
from tests.support import pipeline, segments_of, simulated_study


def test_segments_are_shared_only_by_pipelines_with_the_same_features():
    study = simulated_study(subjects=20)
    for other in ({"representation": Spectral(coefficients=5)}, {"segmenter": Window()}, {"model": Hmm()}):
        usual = segments_of(study, pipeline())
        assert segments_of(study, pipeline(balancer=RandomOver())) is usual
        changed = segments_of(study, pipeline(**other))
        assert [row.shape for row in changed.features] != [row.shape for row in usual.features]
