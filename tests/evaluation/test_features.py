"""The importance of features and the map of cases, on clinics whose features are planted."""

import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.svm import SVC

from chestlab import InputError
from chestlab.evaluation import GroupedKFold
from chestlab.evaluation.feature_groups import feature_groups
from chestlab.evaluation.feature_plots import site_colourings
from chestlab.models import Ensemble
from chestlab.representations import HeartMel
from tests.explaining.planting import LoudestBand, sheet
from tests.studies import clinic
from tests.studies.clinic import Clinic

LABELS = np.array(["well", "ill"] * 40)
ILL = (LABELS == "ill") * 1.0


def test_only_the_feature_that_is_used_matters_and_the_map_shows_a_site_effect(workspace):
    north = np.arange(80) % 4 < 2
    frame = Clinic(workspace).table(
        LABELS,
        [5 * north, 5 * north, 2.5 * ILL],
        site=np.where(north, "north", "south"),
        ward=list("aaaabbbb") * 10,
    )
    result = clinic.evaluate(frame, positive="ill")
    first, *others = result.importance
    assert (first["name"], first["cases"]) == ("feature 2", 80)
    assert first["rise"][1] > 0.1 > 0.04 > max(group["rise"][0] for group in others)

    site, ward = site_colourings(result, None).items()
    assert (site[0], ward[0]) == ("site", "ward")
    assert site[1]["agreement"] > 0.95
    assert ward[1]["agreement"] < 0.62
    assert site[1]["chance"] == pytest.approx(39 / 79)
    along = np.array(result.feature_map["points"])[:, 0]
    assert abs(np.corrcoef(along, np.array(site[1]["values"]) == "north")[0, 1]) > 0.9
    with pytest.raises(InputError, match="Did you mean 'ward'"):
        result.plot_feature_map("wards")


def test_a_model_that_learns_noise_by_heart_has_no_important_feature(workspace):
    recipe = clinic.pipeline(model=ExtraTreesClassifier(10))
    result = clinic.evaluate(Clinic(workspace).table(LABELS), recipe, GroupedKFold(folds=2), positive="ill")
    assert max(group["rise"][0] for group in result.importance) < 0.03


def test_a_model_of_sequences_is_measured_by_bands_of_rows(workspace):
    recipe = clinic.pipeline(representation=HeartMel(), model=LoudestBand())
    result = clinic.evaluate(
        sheet(workspace), recipe, GroupedKFold(folds=2), positive="whistle", negative="normal"
    )
    first, *others = result.importance
    assert first["name"] == "mel_22 to mel_26"  # which hold 700 Hz
    assert first["rise"][0] > 0.1
    assert [group["rise"][0] for group in others] == [0] * 5


def test_an_ensemble_is_measured_by_its_representations(workspace):
    members = [SVC(), {"model": SVC(), "representation": clinic.Planted()}]
    recipe = clinic.pipeline(representation=HeartMel(), model=Ensemble(members=members))
    result = clinic.evaluate(
        sheet(workspace), recipe, GroupedKFold(folds=2), positive="whistle", negative="normal"
    )
    assert [group["name"] for group in result.importance] == ["1: HeartMel", "2: Planted"]
    assert result.importance[0]["rise"][0] > 0.1
    assert len(result.feature_map["points"]) == 24


@pytest.mark.parametrize("copies", [3, 40])
def test_features_that_say_the_same_are_swapped_together(copies):
    class Table:
        rng = np.random.default_rng(0)
        sources = np.repeat(rng.normal(size=(100, 16)), copies, axis=1)
        features = tuple(sources * rng.choice([-2, 1], 16 * copies) + rng.normal(0, 0.1, sources.shape))

        def features_of(self, rows):
            return [self.features[row] for row in rows]

    assert sorted(map(sorted, feature_groups(Table()))) == np.arange(16 * copies).reshape(16, -1).tolist()
